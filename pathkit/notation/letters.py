"""Words in letters, compass points or parentheses, with powers such as ``u^2 (du)^3``."""

import re
from collections.abc import Iterator

from pathkit.core.errors import NotationError
from pathkit.core.limits import allowed, check_limit
from pathkit.core.steps import StepSet
from pathkit.notation.writing import alphabet

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_SLASHES = str.maketrans("/\\_-", "()..")
_TOKEN = re.compile(
    r"""(?P<letters>[A-Za-z]+) | (?P<open>\() | (?P<close>\)) | [\s,·*'"]+ | (?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)
_POWER = re.compile(r"\s*(?:\^|\*\*)\s*(?:([0-9]+)|\{\s*([0-9]+)\s*\})|([⁰¹²³⁴⁵⁶⁷⁸⁹]+)")


def read_word(text: str, steps: StepSet, notation: str | None) -> bytes:
    """Return the positions in ``steps`` that a word spells."""
    if notation is None and re.search(r"[/\\]", text) and not re.search(r"[^-/\\_\s]", text):
        text = text.translate(_SLASHES)
    if notation == "parens" or (notation is None and not re.search(r"[^().\s]", text)):
        symbols = alphabet("parens", steps)
        if stray := re.search(rf"[^\s{re.escape(''.join(symbols))}]", text):
            raise NotationError(f"{stray[0]!r} is not among {steps}", stray.start() + 1)
        check_limit("length", len(text), "this word", "use a shorter one")
        return "".join(text.split()).encode().translate(_table(symbols))
    if not re.search(r"[^\s,·*'\"]", text):
        raise NotationError("there is no step here; write the empty path as []", 1)
    body = text.strip()
    if body[0] + body[-1] in ("[]", "{}"):  # blank them, so that columns stay put
        start, end = text.index(body[0]), text.rindex(body[-1])
        text = f"{text[:start]} {text[start + 1 : end]}"
    return _expand(text, _table(letter_meanings(text, steps, notation)), steps)


def letter_meanings(text: str, steps: StepSet, notation: str | None) -> dict[str, int]:
    """Choose what each letter of the text stands for."""
    used = {letter for letter in set(text) if letter.isalpha()}
    letters = {step.symbol: index for index, step in enumerate(steps)}
    foreign = {letter.lower() for letter in used} - set(steps.symbols.lower())
    if notation == "ne" or (notation is None and foreign and used <= set("NEne")):
        letters = alphabet("ne", steps)
    else:
        flats = [index for index, step in enumerate(steps) if step.rise == 0]
        for alias in {"f", "h"} - set(steps.symbols.lower()):
            if len(flats) == 1:
                letters[alias] = flats[0]
            elif flats and alias in foreign:
                column = text.lower().index(alias) + 1
                raise NotationError(f"{alias!r} is ambiguous: several of {steps} are flat", column)
    return {letter.swapcase(): index for letter, index in letters.items()} | letters


def _other_steps(text: str) -> str:
    """Suggest the steps of a word in two letters, of which the first presumably rises."""
    letters = list(dict.fromkeys(filter(str.isalpha, text[:1000])))
    if len(letters) != 2 or not "".join(letters).isascii():
        return "; --steps gives other letters their rises"
    return f"; if {letters[0]} goes up, add --steps {letters[1]}=-1,{letters[0]}=1"


def _table(symbols: dict[str, int]) -> bytes:
    return bytes(symbols.get(chr(code), 255) for code in range(256))


def _expand(text: str, table: bytes, steps: StepSet) -> bytes:
    """Measure the whole word before building any of it, so that a huge power costs nothing."""
    plan = list(_plan(text, table, steps))
    word = bytearray()
    for piece, base, times in plan:
        word += piece
        if times != 1:
            word[base:] = word[base:] * times
    return bytes(word)


def _plan(text: str, table: bytes, steps: StepSet) -> Iterator[tuple[bytes, int, int]]:
    """Yield steps to append, and then where a suffix starts and how often it is to occur."""
    groups: list[tuple[int, int]] = []  # where each open group starts, in the word and the text
    at = length = 0
    longest = min(allowed("length"), allowed("memory") // 3, 1 << 22)
    while token := _TOKEN.match(text, at):
        at, piece, times = token.end(), b"", 1
        if token["letters"]:
            piece = token["letters"].encode().translate(table)
            if (bad := piece.find(255)) >= 0:
                symbol, column = token["letters"][bad], token.start() + bad + 1
                raise NotationError(f"{symbol!r} is not among {steps}{_other_steps(text)}", column)
            length += len(piece)
            base = length - 1
        elif token["close"] and groups:
            base = groups.pop()[0]
        elif token["close"] or token["other"]:
            advice = "; write a power as u^3" if token[0] in "^0123456789" else ""
            raise NotationError(f"unexpected {token[0]!r}{advice}", at)
        else:
            if token["open"]:
                groups.append((length, at))
            continue
        if power := _POWER.match(text, at):
            digits = (power[1] or power[2] or power[3].translate(_SUPERSCRIPTS)).lstrip("0")
            at, times = power.end(), int(digits[:100] or 0) if length > base else 1
            length = base + times * (length - base)
        if length > longest:
            check_limit("length", length, "this word", "use a smaller power")
            check_limit("memory", 3 * length, "this word", "use a smaller power")
        yield piece, base, times
    if groups:
        raise NotationError("this '(' is never closed", groups[-1][1])
