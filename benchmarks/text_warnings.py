"""Which texts a model would call unlike its training text, for each pair of some corpora.

python benchmarks/text_warnings.py FOLDER...   (each with train.LANG and test.LANG)
"""

import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from reorder_plugin.files.lines import read_lines
from reorder_plugin.text.profile import Profile


def lines_of(folder: Path, language: str, split: str) -> Iterator[str]:
    plain = folder / f"{split}.{language}"
    return read_lines(plain if plain.exists() else f"{plain}.gz")


sides = [(Path(each), language) for each in sys.argv[1:] for language in each.split("-")[-2:]]
profiles = {side: Profile.of(lines_of(*side, "train")) for side in sides}
tests = {side: list(islice(lines_of(*side, "test"), 200)) for side in sides}
for lines in 1, 10, 200:
    warned: dict[str, list[bool]] = {"own corpus": [], "same language": [], "other language": []}
    for trained, profile in profiles.items():
        for side, test in tests.items():
            kind = "same language" if side[1] == trained[1] else "other language"
            samples = (test[start : start + lines] for start in range(0, len(test), lines))
            warned["own corpus" if side == trained else kind] += map(
                profile.is_other_language, samples
            )
    shares = (f"{kind} {100 * sum(each) / len(each):.1f}%" for kind, each in warned.items())
    print(f"{lines} lines:", ", ".join(shares))
