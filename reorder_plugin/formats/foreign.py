"""Formats of the trade that are not read. Taken for sentences, they would be scrambled."""

import re
from collections.abc import Sequence

from reorder_plugin.core.errors import DataError
from reorder_plugin.files.lines import File
from reorder_plugin.formats.xml_elements import xml_root

GIZA_LINKS = r"# ?Sentence pair \(\d+\)"
_TO_TEXT = "Convert it to one sentence a line, TMX or JSON Lines. If it is text, add --format text."
_TO_CONLLU = "Convert it to CoNLL-U, or name its columns in a first line '# global.columns = ...'."
_XML_NAMES = {
    "xliff": "XLIFF",
    "html": "HTML",
    "tei": "TEI XML",
    "tei.2": "TEI XML",
    "cesalign": "an XCES alignment",
    "corpus": "a corpus in XML",
    "document": "a document in XML",
    "martif": "TBX",
    "resources": "a file of Android strings",
    "ts": "a Qt translation file",
    "tt": "a file of TTML subtitles",
    "tt:tt": "a file of TTML subtitles",
    "sami": "a file of SAMI subtitles",
    "usfsubtitles": "a file of USF subtitles",
    "timedtext": "a file of YouTube subtitles",
}
_KINDS = [
    (r"(#.*\n)*(msgctxt .*\n)?msgid \".*\n(\".*\n)*msg(str|id_plural)", "a gettext PO file"),
    (r"WEBVTT\b", "a file of WebVTT subtitles"),
    (r"(\d+\n)?\d\d?:\d\d(:\d\d)?[,.:]\d+ *--> *\d", "a file of SRT subtitles"),
    (
        r"(?i)(;.*\n)*(\[(Script Info|V4\+? Styles|Events)\]\n|Dialogue: *(Marked=)?\d+,\d+:\d\d:)",
        "a file of ASS or SSA subtitles",
    ),
    (r"\d\d?:\d\d:\d\d\.\d+,\d\d?:\d\d:\d\d\.\d+\n", "a file of SBV or SubViewer subtitles"),
    (r"\[INFORMATION\]\n\[", "a file of SubViewer subtitles"),
    (r"\{(\d+|DEFAULT)\}\{\d*\}.*\n(\{\d+\}\{\d*\}|\Z)", "a file of MicroDVD subtitles"),
    (r"\[\d+\]\[\d+\]\S.*\n(\[\d+\]\[\d*\]|\Z)", "a file of MPL2 subtitles"),
    (r"(\d\d?:\d\d:\d\d[:=]\S.*\n){2}", "a file of TMPlayer subtitles"),
    (r"(\[[a-z]{2,7}:.*\]\n)*\[\d\d:\d\d[.:]\d{2,3}\]", "a file of LRC lyrics"),
    (r"Scenarist_SCC V", "a file of SCC subtitles"),
    (r"((\$|//).*\n)*(\d\d:){3}\d\d\s*,\s*(\d\d:){3}\d\d", "a file of Spruce STL subtitles"),
    (GIZA_LINKS, "a file of GIZA's A3 links"),
    (r"(.*\n){0,30}S-(\d+)\t.*\n([TW]-\2\t.*\n)?H-\2\t", "the output of fairseq-generate"),
    (r"S .*\nA -?\d+ -?\d+\|\|\|", "an M2 file of corrections"),
    (r"(<doc [^<>]*>\n)?<url>[^<>]*</url>\n<", "an IWSLT training file with tags"),
    (r"\{\\rtf1", "an RTF document"),
    (r"\\data\\\nngram ", "an ARPA language model"),
    (r"\(\(\(['\"].*,\s*\d+\),?\),?\)\n", "a file of PLF lattices"),
    (r"(%%.*\n)*#(FORMAT \d|BOS \d+|BOT [A-Z]+)", "a treebank in NEGRA's export format"),
    (r"#begin document ", "CoNLL-2012"),
    (r"-DOCSTART-\s", "CoNLL-2003"),
    (
        r"\[\n[{\[\"]|\[ ?\{ ?\"[^\"\n]+\" ?:|\{\n\"[^\"\n]+\" ?:|\[\"[^\"\n]*\", ?\"",
        "a JSON document",
    ),
]
_TAG = re.compile(r"_|O|[BIES]-\S+|[A-Z][A-Z$]{1,6}([-+|:(]\S*)?|[.,:]|\$[.,(]")
_ROWS_TO_TELL, _ROWS_TO_READ = 3, 300


def refuse_foreign(opening: Sequence[str], file: File) -> None:
    """`opening` is the first lines, with the blank ones."""
    lines = [line.strip() for line in opening if line.strip()]
    text = "\n".join([*lines, ""])
    name = next((name for sign, name in _KINDS if re.match(sign, text)), None) or _xml_name(lines)
    if name:
        raise DataError(f"this is {name}, which is not read as sentences", _TO_TEXT, file)
    if name := vertical_name(opening):
        raise DataError(f"this is {name}, which is not read", _TO_CONLLU, file)


def _xml_name(lines: list[str]) -> str | None:
    """Text may start with an inline tag such as `<b>`, but not with a line that only opens one."""
    if not (root := xml_root(lines)):
        return None
    is_declared = lines[0].startswith(("<?xml", "<!"))
    only_opens = re.fullmatch(r"<[^<>]*[^<>/]>", lines[0])
    goes_on = len(lines) > 1 and lines[1].startswith("<") and re.search("</|/>", "".join(lines))
    if is_declared or root in _XML_NAMES or (only_opens and ("=" in lines[0] or goes_on)):
        return _XML_NAMES.get(root, f"XML with the root <{root}>")
    return None


def vertical_name(opening: Sequence[str]) -> str | None:
    """One word a row, with its annotation in columns."""
    lines = [line for line in opening[:_ROWS_TO_READ] if not line.startswith("#")]
    first = next((number for number, line in enumerate(lines) if line.strip()), len(lines))
    rows = [line.split() for line in lines[first:] if line.strip()]
    if not rows or any(len(row) != len(rows[0]) for row in rows) or len(rows[0]) < 2:
        return None
    columns = list(zip(*rows, strict=True))
    numbered = columns[0][:2] in (("1", "2"), ("0", "1"), ("1",)) and len(columns) > 3
    tagged = sum(all(map(_TAG.fullmatch, column)) for column in columns[1:])
    has_tabs, has_gaps = "\t" in lines[first], any(not each.strip() for each in lines[first:])
    if has_tabs and len(lines[first].strip().split("\t")) != len(columns):
        return None
    has_heads = any(all(map(str.isdecimal, column)) and "0" in column for column in columns[2:])
    if numbered and (has_tabs or tagged) and (tagged or has_heads):
        return "CoNLL-2009" if len(columns) >= 13 else f"CoNLL with {len(columns)} columns"
    if tagged and len(rows) >= _ROWS_TO_TELL and has_gaps and (has_tabs or len(columns) > 2):
        repeats = any(len(set(column)) < len(column) for column in columns[1:])
        if has_heads or tagged > 1 or repeats:
            return f"CoNLL with {len(columns)} columns and one word a row"
    return None
