"""Text that is not Unicode, as Excel still saves CSV."""

import re
from contextlib import suppress

from stabrad._model.errors import InputError
from stabrad._readers.tables.words import Meaning, meaning
from stabrad._readers.text import require_unicode

_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1254", "cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1257"),
    *("cp1253", "cp1255", "cp1256", "cp874", "cp850", "cp852", "cp866", "mac_roman", "koi8_r"),
    *("iso8859_2", "euc_jp"),
)
_SAMPLE = 20_000
_NOT_WESTERN = re.compile(r"[^\x00-\x7f]{3}|[a-z][£¥³¹¿¯][a-z]|[a-z][¹³]|[ðþÐÞý]")


def recode(text: str) -> tuple[str, str]:
    """Return text that was not UTF-8 in its likeliest code page, and the name of that."""
    data = text.encode("utf-8", "surrogateescape")
    # Text with more UTF-8 than stray bytes in it is damaged, and no code page will mend it.
    sound = len(re.findall("[^\x00-\x7f\udc80-\udcff]", text[:_SAMPLE]))
    if sound > len(re.findall("[\udc80-\udcff]", text[:_SAMPLE])):
        require_unicode(text)
    samples = {}
    for name in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            samples[name] = data.decode(name)[:_SAMPLE]
    # Statistics need more text than a table has, so headers that make sense come first.
    scores = {name: _known_words(sample) for name, sample in samples.items()}
    best = [name for name in samples if scores[name] == max(scores.values())]
    if len(best) > 1 and (best[0] != "cp1252" or _NOT_WESTERN.search(samples["cp1252"])):
        from charset_normalizer import from_bytes

        if match := from_bytes(data, cp_isolation=best).best():
            best = [match.encoding]
        elif not max(scores.values()) and best[0] != "cp1252":
            raise InputError("the file's code page cannot be told; save it as CSV UTF-8")
    return data.decode(best[0]), best[0]


def _known_words(sample: str) -> int:
    cells = re.split(r'[,;|\t\r\n"]+', sample)[:100]
    words = {word for cell in cells for word in cell.split() if not word.isascii()}
    # A word that is known by its plain letters alone says nothing about the others.
    return sum(
        meaning(word) not in (Meaning.UNKNOWN, meaning(re.sub(r"[^\x00-\x7f]", "q", word)))
        for word in words
        if sum(map(str.isalpha, word)) > 1 and not re.search(r"\w[^\w\x00-\x7f]\w", word)
    )
