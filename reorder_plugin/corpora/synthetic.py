"""Synthetic English and Japanese from a small seeded grammar, for the demo and the tests.

Its word order is perfectly regular, so its scores say nothing about real text.
"""

from collections.abc import Iterator
from pathlib import Path
from random import Random

from reorder_plugin.files.atomic import write_lines

Phrase = tuple[str, str]


def _lexicon(entries: str) -> list[Phrase]:
    return [(english, japanese) for english, japanese in (e.split(":") for e in entries.split())]


_PEOPLE = _lexicon(
    "teacher:先生 student:学生 doctor:医者 child:子供 writer:作家 cook:料理人 singer:歌手"
)
_THINGS = _lexicon(
    "book:本 letter:手紙 map:地図 box:箱 picture:絵 clock:時計 bag:鞄 key:鍵 hat:帽子"
)
_PLACES = _lexicon("park:公園 station:駅 school:学校 library:図書館 garden:庭 shop:店 kitchen:台所")
_OF_PEOPLE = _lexicon("young:若い kind:優しい busy:忙しい clever:賢い")
_OF_THINGS = _lexicon("red:赤い old:古い small:小さい new:新しい heavy:重い white:白い")
_ON_THINGS = _lexicon(
    "bought:買った found:見つけた sold:売った made:作った hid:隠した lost:なくした"
)
_ON_PEOPLE = _lexicon("helped:助けた called:呼んだ praised:褒めた invited:招いた")
_ON_CLAUSES = _lexicon("said:言った thought:思った wrote:書いた")
_TIMES = _lexicon("yesterday:昨日 today:今日 recently:最近")


class _Grammar:
    def __init__(self, seed: int) -> None:
        self._random = Random(seed)

    def sentence(self) -> Phrase:
        if self._chance(0.2):
            who, verb, what = (
                self._person(),
                self._pick(_ON_CLAUSES),
                self._clause("が", plain=True),
            )
            return f"{who[0]} {verb[0]} that {what[0]} .", f"{who[1]} は {what[1]} と {verb[1]} 。"
        if self._chance(0.2):
            main, reason = self._clause("は", plain=True), self._clause("が", plain=True)
            return f"{main[0]} because {reason[0]} .", f"{reason[1]} ので {main[1]} 。"
        english, japanese = self._clause("は", plain=False)
        return f"{english} .", f"{japanese} 。"

    def _clause(self, particle: str, plain: bool) -> Phrase:
        who = self._person()
        on_things = self._chance(0.7)
        verb = self._pick(_ON_THINGS if on_things else _ON_PEOPLE)
        what = self._thing(plain) if on_things else self._person()
        english, japanese = f"{verb[0]} {what[0]}", f"{what[1]} を {verb[1]}"
        if not plain and self._chance(0.5):
            place = self._pick(_PLACES)
            english, japanese = f"{english} in the {place[0]}", f"{place[1]} で {japanese}"
        if not plain and self._chance(0.3):
            time = self._pick(_TIMES)
            english, japanese = f"{english} {time[0]}", f"{time[1]} {japanese}"
        return f"{who[0]} {english}", f"{who[1]} {particle} {japanese}"

    def _person(self) -> Phrase:
        return self._noun(_PEOPLE, _OF_PEOPLE)

    def _thing(self, plain: bool) -> Phrase:
        thing = self._noun(_THINGS, _OF_THINGS)
        if plain or self._chance(0.7):
            return thing
        who, verb = self._person(), self._pick(_ON_THINGS)
        return f"{thing[0]} which {who[0]} {verb[0]}", f"{who[1]} が {verb[1]} {thing[1]}"

    def _noun(self, nouns: list[Phrase], adjectives: list[Phrase]) -> Phrase:
        words = [self._pick(adjectives)] if self._chance(0.3) else []
        english, japanese = zip(*words, self._pick(nouns), strict=True)
        return " ".join(["the", *english]), " ".join(japanese)

    def _pick(self, words: list[Phrase]) -> Phrase:
        return self._random.choice(words)

    def _chance(self, probability: float) -> bool:
        return self._random.random() < probability


def synthetic_pairs(seed: int = 1) -> Iterator[Phrase]:
    """English and Japanese sentences, without repeats."""
    grammar, seen = _Grammar(seed), set()
    while True:
        if (pair := grammar.sentence()) not in seen:
            seen.add(pair)
            yield pair


def write_synthetic_corpus(folder: Path, train: int = 4000, held_out: int = 200) -> None:
    """Write `train`, `dev` and `test` files that end in `.en` and `.ja`."""
    pairs = synthetic_pairs()
    for split, size in ("test", held_out), ("dev", held_out), ("train", train):
        english, japanese = zip(*(next(pairs) for _ in range(size)), strict=True)
        write_lines(folder / f"{split}.en", english)
        write_lines(folder / f"{split}.ja", japanese)
