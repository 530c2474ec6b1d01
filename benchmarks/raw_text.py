"""Whether a model orders raw, cased text as it orders the same text prepared for it.

python benchmarks/raw_text.py MODEL test.raw.en test.en [PARSER]
"""

import sys

from reorder_plugin import load_reorderer, reorder
from reorder_plugin.files.lines import read_lines

name, raw_file, prepared_file, *parser = sys.argv[1:]
model = load_reorderer(name)
raw, prepared = (
    list(reorder(model, read_lines(file), parser=parser[0] if parser else None))
    for file in (raw_file, prepared_file)
)
same = [
    first.order == second.order
    for first, second in zip(raw, prepared, strict=True)
    if str(first.sentence).lower() == str(second.sentence)
]
print(f"the tokens agree on {len(same):,} of {len(raw):,} lines")
print(f"the orders agree on {sum(same):,} of those ({100 * sum(same) / len(same):.1f}%)")
print(f"the model moves words in {sum(e.order != sorted(e.order) for e in prepared):,} lines")
