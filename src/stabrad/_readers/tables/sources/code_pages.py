"""Text that is not Unicode, as Excel still saves CSV."""
# ruff: noqa: RUF001

import re
from contextlib import suppress
from itertools import islice, takewhile

from stabrad._model.errors import InputError
from stabrad._readers.tables.sources.grid import Topic
from stabrad._readers.text import has_stray_bytes, require_unicode

# Where several fit alike, the first is taken.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1254", "cp1251", "cp949", "gb18030", "cp932", "cp950", "cp1257"),
    *("cp1253", "cp1255", "cp1256", "cp874", "cp850", "cp852", "cp866", "mac_roman", "koi8_r"),
    *("iso8859_2", "euc_jp"),
)
# In a table's few words, charset-normalizer cannot tell the Latin code pages apart, nor Korean
# and Japanese from Chinese. That all letters are of one language can.
_ALPHABETS = (
    *("äöüßé", "àâçéèêëîïôùûüœ", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "åæøé"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    *("âçğıİöşü", "ąčęėįšųūž", "āčēģīķļņšūž", "äõöüšž"),
)
_SIGNS = re.compile(r"[\xa0°º№€§±×µ–—‘’„“”«»…]|[Øø](?= ?\d)")
_TIMED = re.compile(rb'(?:^|[,;|\t])[ "]*[0-9][0-9.:]*[ "]*(?:$|[,;|\t])')
_SAMPLE = 20_000
_ENOUGH = 400
_WAY_OUT = ", or name its code page as in --encoding cp1252"


def recode(text: str, topic: Topic) -> tuple[str, str]:
    """Return text in its likeliest code page if it was not UTF-8, and words that say so."""
    if not has_stray_bytes(text):
        return text, ""
    data = text.encode("utf-8", "surrogateescape")
    # Text with more UTF-8 than stray bytes in it is damaged, and no code page will mend it.
    sound = len(re.findall("[^\x00-\x7f\udc80-\udcff]", text[:_SAMPLE]))
    if sound > len(re.findall("[\udc80-\udcff]", text[:_SAMPLE])):
        require_unicode(text, _WAY_OUT)
    cells = (cell for cell in re.split(rb'[,;\t\r\n"]+', data) if not cell.isascii())
    sample = b" ".join(islice(cells, _ENOUGH))
    heads = b" ".join(takewhile(lambda line: not _TIMED.search(line), data.splitlines()[:30]))
    scores = {}
    for name in _CODE_PAGES:
        with suppress(UnicodeDecodeError):
            data.decode(name)
            scores[name] = _known_words(heads.decode(name)[:_SAMPLE], topic)
    names = [name for name in scores if scores[name] == max(scores.values())]
    plain = [name for name in names if _is_one_alphabet(sample.decode(name, "replace"), name)]
    if "gb18030" in names and re.search("[一-龥]", sample.decode("cp949", "replace")):
        # Korean is now written without Chinese characters.
        names = [name for name in names if name != "cp949"]
    if plain[:1] == ["cp1252"] and re.search("õ(?!e)", sample.decode("cp1252", "replace")):
        # Portuguese has õ only before e. Elsewhere it is mostly the Hungarian ő.
        plain.sort(key=lambda name: name != "cp1250" or bool(re.search(b"[\xe3\xe4]", sample)))
    name = plain[0] if plain else _likeliest(sample, names)
    return data.decode(name), f", taken to be in the code page {name}; --encoding names another"


def _likeliest(sample: bytes, names: list[str]) -> str:
    from charset_normalizer import from_bytes

    # No ids or numbers dilute the sample, and a short one is repeated to be judged at all.
    long = b" ".join([sample] * (1 + _ENOUGH // len(sample)))
    scores = {
        name: (-round(match.chaos, 1), match.coherence + match.multi_byte_usage)
        for name in names
        for match in from_bytes(long, cp_isolation=[name], enable_fallback=False)
    }
    # Headers that make sense, or the commonest code page, outweigh a few odd signs.
    if not scores and len(names) > 2 and names[0] != _CODE_PAGES[0]:
        raise InputError(f"the file's code page cannot be told; save it as CSV UTF-8{_WAY_OUT}")
    return max(scores, key=scores.__getitem__, default=names[0])


def _is_one_alphabet(text: str, code_page: str) -> bool:
    text = _SIGNS.sub(" ", text)
    foreign = re.sub("[\x00-\x7f]", "", text)
    if re.fullmatch("[가-힣]+", foreign):
        # The syllables in daily use have two bytes in the older set.
        return len(foreign.encode("euc_kr")) == 2 * len(foreign)
    if code_page in ("cp932", "euc_jp") and re.fullmatch("[ぁ-ヿ一-龥、（）]+", foreign):
        return bool(re.search("[ぁ-ヿ]{2}", foreign))
    if code_page == "gb18030" and foreign:
        # The characters in daily use come first in it.
        return bool(re.fullmatch(rb"(?:[\xb0-\xd7][\xa1-\xfe])+", foreign.encode(code_page)))
    letters = {char if char == "İ" else char.lower() for char in foreign}
    is_latin = 2 * len(foreign) <= len(re.findall(r"\w", text))
    return is_latin and any(letters <= set(alphabet) for alphabet in _ALPHABETS)


def _known_words(heads: str, topic: Topic) -> int:
    """Count the words of headers, unless their plain letters alone tell them."""
    words = {word for word in re.split(r'[,;|"\s]+', heads)[:100] if not word.isascii()}
    return sum(
        topic(word) not in ("", topic(re.sub(r"[^\x00-\x7f]", "q", word)))
        for word in words
        if re.fullmatch(r"[(\[]?\w{2,}(?:[(（]\w+[)）]|[)\].:])?", word)
        and (word[1:] in (word[1:].lower(), word[1:].upper()))
    )
