"""Files that are no text, known by their first bytes, so that each gets advice that fits it."""

import re
from os import PathLike

from reorder_plugin.core.errors import DataError

HEAD_BYTES = 512
_UNPACK = "Unpack it, and name the file inside."
_EXPORT = "Export it as text, tab-separated values or JSON Lines."
_KINDS = [
    (rb"(?s).{257}ustar(\x0000|  \x00)", "a tar archive", _UNPACK),
    (
        rb"(?s)PK\x03\x04.{26}(\[Content_Types|_rels/|xl/|mimetype)",
        "an office document (ZIP)",
        _EXPORT,
    ),
    (rb"PK\x03\x04", "a ZIP file", "Unpack it, or save it as plain text."),
    (rb"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb"\x04\x22\x4d\x18", "an LZ4 file", "Pipe it through lz4cat."),
    (rb"\x1f\x9d|\x5d\x00\x00.\x00\xff", "a file in an old compression", "Unpack it."),
    (rb"\x1f\x8b|\xfd7zXZ\x00|\x28\xb5\x2f\xfd", "a file that is compressed twice", "Unpack it."),
    (rb"mmap lm http://kheafield", "a binary KenLM model", "Name the ARPA file that it came from."),
    (rb"SRILM_BINARY_NGRAM|Q?blmt ", "a binary language model", "Convert it to an ARPA file."),
    (rb"PAR1\x15", "a Parquet file", _EXPORT),
    (rb"ARROW1\x00|\xff\xff\xff\xff..\x00\x00\x10", "an Arrow file", _EXPORT),
    (rb"SQLite format 3\x00", "an SQLite database", _EXPORT),
    (rb"\xd0\xcf\x11\xe0", "a Word or Excel document", _EXPORT),
    (rb"%PDF-\d\.\d[\r\n]", "a PDF document", _EXPORT),
    (rb"\xde\x12\x04\x95", "a compiled gettext catalogue", _EXPORT),
    (rb"MMIDIDX\x00|TNTIDX\x00", "binarised fairseq data", "Name the text that it was made from."),
    (rb"\x80[\x02-\x05]|\x93NUMPY", "a pickle or an array", "Name a file of text."),
    (rb'(?s)..\x00{6}\{"', "a file of weights", "Name the model's folder, or a file of text."),
    (rb"\n.\n\x05<unk>\x15", "a sentencepiece model", "Name a file of text."),
]


def refuse_binary(head: bytes, file: str | PathLike[str]) -> None:
    for magic, name, remedy in _KINDS:
        if re.match(magic, head):
            raise DataError(f"this is {name}", remedy, file)
