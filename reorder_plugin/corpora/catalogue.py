"""The table of public corpora. A new one is a function under `recipes/`, and an entry here."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from reorder_plugin.corpora.recipes import (
    Texts,
    human_links,
    kyoto,
    news,
    pydocs,
    scripture,
    short_text,
)
from reorder_plugin.corpora.repository import Repository


@dataclass(frozen=True)
class Recipe:
    build: Callable[..., Texts]
    """Called with a snapshot of each source."""
    sources: tuple[Repository, ...]
    pairs: tuple[int, int, int]
    """In train, dev and test."""
    terms: str
    sha256: str


_KYOTO = Repository("venali/BilingualCorpus", "e5fcb65f2101efa7ab05ade551d97f6c5af6db7b")
_PYDOCS = Repository("python/python-docs-ko", "dada54826f66869e7c0f58193da81c99cd6fc3c6")
_SETS = Repository("Helsinki-NLP/OPUS-MT-testsets", "ac0f19c0be3cb4e0d9450fcb2d7a9847c4bdd180")
_OPUS = Repository("Helsinki-NLP/OPUS-MT-train", "d5e932c96d77596378010aa7e7f1caeb8ccaa9f8")
_CROWD = Repository(
    "joshua-decoder/indian-parallel-corpora", "a2cd1a99a4f2dbf3a15fffce8182162cd27c1b7b"
)
_TICO = Repository("tico-19/tico-19.github.io", "d97615f9cffa28ec7de571e00fbd513e5a1c7fc7")
_SETIMES = Repository("prabhant/NLP-seminar", "c1a555a1087dacccaf56f37005f0dd7eb6b41c8b")
_LATER_SETIMES = Repository("prabhant/NLP-seminar", "7ad42f8aea37b25d73f1db3115df14fada35b6d0")
_UMC = Repository(
    "shamail-123/umc005-en-ur-transformer-translation", "f61fd6c25159756ebb1524f58c10fdd6a43e1a28"
)
_TANAKA = Repository("odashi/small_parallel_enja", "312408a11c5fbcbc09443bebb18121f7efdcd61e")
_MULTI30K = Repository("multi30k/dataset", "a3d2e0d26b56f3846f66a952536ffed4e401d05a")
_KFTT = Repository("neulab/awesome-align", "5f150d45bbe51e167daf0a84abebaeb07c3323d1")
_PUD = Repository(
    "macleginn/exploring-clmd-divergences", "f017371f2ef6168cbe3fe8231a08475d1e0544fd"
)

_KYOTO_TERMS = (
    "NICT's Japanese-English Bilingual Corpus of Wikipedia's Kyoto Articles, CC BY-SA 3.0."
)
_WMT_TERMS = "WMT's news sets, for research."
_PUD_TERMS = (
    "Parallel Universal Dependencies (CC BY-SA 3.0), with links between content words by the"
    " annotators of Nikolaev et al. (2020)."
)

CORPORA = {
    "kyoto-20k-en-ja": Recipe(
        kyoto.part,
        (_KYOTO,),
        (20_000, 1010, 3037),
        _KYOTO_TERMS,
        "9855d97ec7746126571583fc9384f1c40073c3e76ef9cffa0a9a0df7bf4a2009",
    ),
    "kyoto-en-ja": Recipe(
        kyoto.whole,
        (_KYOTO,),
        (427_180, 1010, 3037),
        _KYOTO_TERMS,
        "3a27da466a3fae3d5451941275fc4de5bc99abc58ed71ee349dc5d9b3536dfbe",
    ),
    "pydocs-en-ko": Recipe(
        pydocs.korean,
        (_PYDOCS,),
        (21_155, 1000, 2430),
        "Python's manual and its Korean translators, under Python's licence.",
        "5d23903fb3df8a6b4bf2e77b94fb4c75e470c5f468fc25b6e24eed53e409fbdd",
    ),
    "mixed-en-hi": Recipe(
        news.hindi,
        (_SETS, _OPUS, _CROWD, _TICO),
        (11_566, 1000, 2507),
        "WMT's news, Post et al. 2012 (CC BY-SA 3.0), TICO-19 (CC0), Tatoeba, and FLORES"
        " (CC BY-SA 4.0). For research.",
        "f0449ec595dc4a5b18a95d4e0bfa2ea13db1cfda2ee6e77ea934f6d52650ef35",
    ),
    "news-en-tr": Recipe(
        news.turkish,
        (_OPUS, _SETIMES, _LATER_SETIMES),
        (16_623, 999, 3000),
        "WMT's news sets, and pairs that appear to be from SETimes. For research.",
        "da7e87ec8c782e03e133e76856b6e1918d630982e7388c2b2b71b2fefc4c2c30",
    ),
    "scripture-en-ur": Recipe(
        scripture.urdu,
        (_UMC,),
        (10_217, 1000, 2000),
        "UMC005 (Jawaid and Zeman 2011), from a third party's copy. Non-commercial use only.",
        "663ff6f43aa392014c5cd6a498331bd27a7e0b1612dee4b690171ba46d29f9ba",
    ),
    "news-de-en": Recipe(
        news.german,
        (_SETS,),
        (41_515, 1000, 2169),
        _WMT_TERMS,
        "1d552f9c6ee43922736d00bcc10fadb16553004ad70f9e606839e4490f479675",
    ),
    "news-en-ru": Recipe(
        news.russian,
        (_SETS,),
        (21_502, 1000, 3000),
        _WMT_TERMS,
        "b4076b8658e468d3663f84318850838b88847dcb42313814258141e1a80b6b03",
    ),
    "news-en-zh": Recipe(
        news.chinese,
        (_SETS, _OPUS),
        (13_115, 1000, 2001),
        _WMT_TERMS,
        "a9c91ef99e2b47a3a86afc214b80d5ccde85b4d784ab8aa06a960522352db896",
    ),
    "tanaka-en-ja": Recipe(
        short_text.tanaka,
        (_TANAKA,),
        (50_000, 500, 500),
        "odashi/small_parallel_enja, from the Tanaka Corpus (CC BY).",
        "30445d59a1307a614e79d6eeac656bdc86eb10b16b38ef7f8fefa765dd8e9d99",
    ),
    "multi30k-de-en": Recipe(
        short_text.multi30k,
        (_MULTI30K,),
        (29_000, 1014, 1000),
        "Multi30k (Elliott et al. 2016), for non-commercial research.",
        "727d461babe4abb16e0d21a404dcfecf0806e7f904d299a4d9d099c643ac9355",
    ),
    "kftt-human-en-ja": Recipe(
        human_links.kftt,
        (_KFTT,),
        (0, 291, 0),
        "Links by the annotators of the Kyoto Free Translation Task (Neubig 2011), CC BY-SA 3.0.",
        "7c51f5d0acc10aac47f324ced5dd0319a5630d8e5e40437f97a6eae694cde583",
    ),
    "pud-human-en-ja": Recipe(
        partial(human_links.pud, "en-jp", "ja"),
        (_PUD,),
        (0, 500, 0),
        _PUD_TERMS,
        "be07956910358e76abc7c4365897127b557414dba98fbf966717a12b7c9de8a0",
    ),
    "pud-human-en-ko": Recipe(
        partial(human_links.pud, "en-ko", "ko"),
        (_PUD,),
        (0, 442, 0),
        _PUD_TERMS,
        "bab61be8ae805fa8d1f2443f5115cae7b5d4036e4aca7c0bf03662123262f064",
    ),
    "pud-human-en-zh": Recipe(
        partial(human_links.pud, "en-zh", "zh"),
        (_PUD,),
        (0, 500, 0),
        _PUD_TERMS,
        "345ac47b2740356a17cedde3237eabbc178abfdb40d1250ec7713e96126e5ad4",
    ),
    "pud-human-en-ru": Recipe(
        partial(human_links.pud, "en-ru", "ru"),
        (_PUD,),
        (0, 498, 0),
        _PUD_TERMS,
        "f045eb4e8e3f0f502f5a9d0d86b2959f08c923ed3d9f991533eba06e61b4c70a",
    ),
}
