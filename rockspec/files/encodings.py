"""Which encoding a text was saved in."""

import codecs
import re

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = "cp1252"
MIXED = "mixed"  # UTF-8 with a few bytes of Windows-1252, as after edits in two programs
_CODE_PAGES = {
    WESTERN: "Windows-1252",
    "gb18030": "GBK (Chinese)",
    "big5hkscs": "Big5 (Chinese)",
    "cp932": "Shift JIS (Japanese)",
    "euc_jis_2004": "EUC-JP (Japanese)",
    "cp949": "EUC-KR (Korean)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "koi8-r": "KOI8-R (Cyrillic)",
    "cp866": "code page 866 (Cyrillic)",
}
_SAMPLE = 20_000  # bytes, from the first that is not ASCII
# Western text has its accents and signs singly, or in pairs within a word. Other scripts come in runs.
_WESTERN_SIGNS = re.compile(
    rb"(?<![\x80-\xff])[\x80\x85\x8a\x8c\x8e\x91-\xff](?![\x80-\xff])|(?<=[A-Za-z])[\xc0-\xff]{2}(?=[A-Za-z])"
)
_BOX_DRAWING = re.compile("[\u2550-\u259f]")  # what a wrong Cyrillic code page makes of letters
_STRAY_BYTE = re.compile("[\udc80-\udcff]")


def encoding_of(data: bytes) -> str:
    """By byte-order mark or by the zeros of UTF-16; otherwise UTF-8 if that fits, or else the likeliest code page."""
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    head = data[:400]
    for name, zeros, others in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if zeros.count(0) > len(head) / 4 and others.count(0) < len(head) / 40:
            return name
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        start = data.rfind(b"\n", 0, max(error.start - _SAMPLE // 2, 0)) + 1
        return _code_page(data[max(start, error.start - _SAMPLE) : error.start + _SAMPLE])
    return "utf-8"


def _code_page(sample: bytes) -> str:
    as_utf8 = sample.decode("utf-8", errors="surrogateescape")
    stray = len(_STRAY_BYTE.findall(as_utf8))
    if sum(not letter.isascii() for letter in as_utf8) >= 3 * stray:
        return MIXED
    if b"\0" in sample.rstrip(b"\0") or _WESTERN_SIGNS.sub(b"", sample).isascii():
        return WESTERN

    import chardet  # slow to import

    # The numbers and English headings around a few names would drown them.
    words = b" ".join(word for word in re.split(rb'[\s,;"]', sample)[:-1] or [sample] if not word.isascii())
    words = words or sample
    guesses = chardet.detect_all(words, ignore_threshold=True, include_encodings=list(_CODE_PAGES), compat_names=False)
    for guess in guesses:
        name = codecs.lookup(guess["encoding"] or WESTERN).name
        if name in _CODE_PAGES and not _BOX_DRAWING.search(words.decode(name, errors="replace")):
            return name
    return WESTERN


def decoded(data: bytes) -> str:
    encoding = encoding_of(data)
    if encoding != MIXED:
        return data.decode(encoding, errors="replace")
    text = data.decode("utf-8", errors="surrogateescape")
    return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode(WESTERN, errors="replace"), text)


def encoding_notices(data: bytes, *, western: bool = True) -> list[str]:
    """A notice if the encoding is a guess. Without `western`, Windows-1252 passes in silence."""
    encoding = encoding_of(data)
    if encoding.startswith("utf") or (encoding in (WESTERN, MIXED) and not western):
        return []
    name = _CODE_PAGES.get(encoding, "a mix of UTF-8 and Windows-1252")
    return [f"is not UTF-8 and was read as {name}; if names look wrong, save it as UTF-8"]
