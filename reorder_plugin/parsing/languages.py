"""A rough guess at the language of trees: enough to warn of rules for another one."""

import re
from collections import Counter
from collections.abc import Iterable

from reorder_plugin.core.sentence import Sentence
from reorder_plugin.parsing.schemes import recognise

NAMES = {"en": "English", "de": "German", "nl": "Dutch"}

# Frequent words that neither of the other two languages has.
_WORDS = {
    "en": "the and to you it that this with not are have has can she they his my what from",
    "de": "der das und ich nicht ist ein eine einem mit auf sie wir sich zu von für dass im",
    "nl": "de het een ik niet van dat op zijn voor hij zij wij je heeft maar ook naar dit",
}
_LANGUAGE_OF_WORD = {word: code for code, words in _WORDS.items() for word in words.split()}
# Penn tags say nothing, because treebanks of many languages borrow them.
_TAGS = {"de": re.compile(r"V[VAM](FIN|INF|PP)|PPER|APPR"), "nl": re.compile(r"(WW|VNW|LID)[(|]")}
_LEAST_SHARE = 0.03
_ENOUGH_TOKENS = 40


def is_other_language(sentences: Iterable[Sentence], expected: str) -> bool:
    """Whether words, tags and labels point to another language, or none points to this one."""
    by_word: Counter[str | None] = Counter()
    by_tree: Counter[str | None] = Counter()
    for sentence in sentences:
        tree = sentence.required_tree()
        by_word.update(_LANGUAGE_OF_WORD.get(token.lower()) for token in sentence.tokens)
        by_tree.update(code for code, tag in _TAGS.items() if any(map(tag.match, tree.tags)))
        by_tree[recognise(tree).language] += 1
    # Words are counted apart, since a parser gives its own tags to text in any language.
    if any(votes[code] > votes[expected] for votes in (by_word, by_tree) for code in NAMES):
        return True
    tokens = by_word.total()
    return tokens >= _ENOUGH_TOKENS and by_word[expected] < _LEAST_SHARE * tokens
