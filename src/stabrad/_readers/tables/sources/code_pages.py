"""Text that is not Unicode, as Excel still saves CSV."""
# ruff: noqa: RUF001

import re
from contextlib import suppress

from stabrad._model.errors import InputError
from stabrad._readers.tables.sources.grid import Topic
from stabrad._readers.text import require_unicode

_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1254", "cp1251", "cp932", "gb18030", "cp949", "cp950", "cp1257"),
    *("cp1253", "cp1255", "cp1256", "cp874", "cp850", "cp852", "cp866", "mac_roman", "koi8_r"),
    *("iso8859_2", "euc_jp"),
)
_SAMPLE = 20_000
# What a run of other characters than ASCII looks like, where the code page is the right one.
_NATURAL = {
    "cp1252": "(?i:[à-ïñ-öø-üßœ]{1,2})",
    "cp1250": "(?i:[ąćęłńóśźż]{1,4}|[áčďéěíňóřšťúůýž]{1,4}|[áéíóöőúüű]{1,3})",
    "cp1254": "[çğıöşüÇĞİÖŞÜ]{1,4}",
    "cp949": "[가-힣]+",
    "cp1251": "[А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+",
    "gb18030": "[一-龥、，（）]+",
    "cp932": "[ぁ-ヿ一-龥、（）]+",
}
# These reach far beyond the characters in daily use, which the older sets hold.
_DAILY = {"cp949": "iso2022_kr", "gb18030": "gb2312"}
_SIGNS = re.compile("[\xa0°º№€§±µ–—‘’„“”«»…]")


def recode(text: str, topic: Topic) -> tuple[str, str]:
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
    scores = {name: _known_words(sample, topic) for name, sample in samples.items()}
    best = [name for name in samples if scores[name] == max(scores.values())]
    if natural := [name for name in _NATURAL if name in best and _is_natural(name, samples[name])]:
        best = natural
    elif len(best) > 1:
        from charset_normalizer import from_bytes

        if match := from_bytes(data, cp_isolation=best).best():
            best = [match.encoding]
        elif not max(scores.values()) and best[0] != "cp1252":
            raise InputError("the file's code page cannot be told; save it as CSV UTF-8")
    return data.decode(best[0]), best[0]


def _is_natural(name: str, sample: str) -> bool:
    runs = re.findall(r"[^\x00-\x7f]+", _SIGNS.sub(" ", sample))
    try:
        "".join(runs).encode(_DAILY.get(name, name))
    except UnicodeEncodeError:
        return False
    return all(re.fullmatch(_NATURAL[name], run) for run in runs)


def _known_words(sample: str, topic: Topic) -> int:
    cells = re.split(r'[,;|\t\r\n"]+', sample)[:100]
    words = {word for cell in cells for word in cell.split() if not word.isascii()}
    # A word that is known by its plain letters alone says nothing about the others.
    return sum(
        topic(word) not in ("", topic(re.sub(r"[^\x00-\x7f]", "q", word)))
        for word in words
        if sum(map(str.isalpha, word)) > 1 and not re.search(r"\w[^\w\x00-\x7f]\w", word)
    )
