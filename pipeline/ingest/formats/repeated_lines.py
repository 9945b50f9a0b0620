"""Merge the repeated lines of a large CSV file before it is parsed.

Millions of ballots hold few distinct rankings. Comparing raw bytes is several times quicker than
parsing them, and leaves the parser one line of each kind.
"""

from typing import NamedTuple

import numpy as np

from ...core.numeric.arrays import Array
from ...core.numeric.bits import HASH_MIX, lowest_bit
from ...core.numeric.jit import kernel

_LINES, _BYTES = 2**19, 2**26  # distinct lines held at a time
_NEWLINE, _QUOTE, _HASH, _BACKTICK = b'\n"#`'
_ZERO, _ONE = np.uint64(0), np.uint64(1)
DONE, FULL, IRREGULAR = range(3)


class Distinct(NamedTuple):
    """Lines of text, each with the number of its first appearance and how often it stands."""

    text: bytes
    line: Array
    repeat: Array


@kernel
def _marks(data: Array, separator: int, found: Array) -> int:
    """List where the separators, line ends and quotes are, 64 bytes at a time. Returns how many."""
    count, mark = 0, np.uint8(separator)
    for base in range(0, len(data) - 64, 64):
        special = _ZERO
        for i in range(64):
            byte = data[np.uint64(base + i)]
            special |= np.uint64((byte == mark) | (byte == _NEWLINE) | (byte == _QUOTE)) << np.uint64(i)
        while special:
            found[np.uint64(count)] = base + lowest_bit(special)
            special &= special - _ONE
            count += 1
    return count


@kernel
def _line_keys(data: Array, words: Array, marks: Array, needed: Array, keys: Array, lines: Array) -> tuple[int, bool]:
    """Give each line a key: its needed cells, and of the others enough to tell an empty one or a comment.

    `words[i]` is the 8 bytes from `data[i]`. Row n + 1 of `lines` gets the end of line n in `data` and
    in `keys`, and its hash. Returns the number of lines, and whether an irregular one follows them.
    """
    count = field = cell = size = 0
    quoted, reopens, code = False, -1, _ZERO
    lines[0, 0] = lines[0, 1] = 0
    for index in range(len(marks)):
        at = int(marks[index])
        byte = data[np.uint64(at)]
        if byte == _QUOTE:
            if not quoted and at != cell and at != reopens:
                return count, True
            quoted, reopens = not quoted, at + 1
        elif quoted:
            if byte == _NEWLINE:
                return count, True
        else:
            if field >= len(needed) or needed[np.uint64(field)]:
                while at - cell >= 7:  # seven bytes to a word, which leaves one for the length of the last
                    word = words[np.uint64(cell)] << np.uint64(8)
                    keys[np.uint64(size)], code = word, (code ^ word ^ (code >> np.uint64(32))) * HASH_MIX
                    size, cell = size + 1, cell + 7
                kept = (_ONE << np.uint64(8 * (at - cell))) - _ONE
                word = ((words[np.uint64(cell)] & kept) << np.uint64(8)) | np.uint64(at - cell + 1)
            else:
                telling = np.int64(data[cell]) if data[cell] <= _HASH or data[cell] == _BACKTICK else 0
                word = np.uint64(telling * 256 + min(at - cell, 3 if telling else 1) + 8)
            keys[np.uint64(size)], code = word, (code ^ word ^ (code >> np.uint64(32))) * HASH_MIX
            size, field, cell = size + 1, field + 1, at + 1
            if byte == _NEWLINE:
                count += 1
                lines[count, 0], lines[count, 1], lines[count, 2] = cell, size, code >> np.uint64(36)
                field, code = 0, _ZERO
    return count, False


@kernel
def _count(data: Array, keys: Array, lines: Array, first_line: int, store: tuple[Array, ...]) -> int:
    """Count each line under its key, keeping the text of the first. Returns how many there was room for.

    A record in `records` is a count, a key's length and the key; `slots` is a hash table of records.
    """
    used, slots, records, text, kinds = store
    n_kinds, n_words, n_bytes = used[0], used[1], used[2]
    done = 0
    for n in range(len(lines) - 1):
        if n % 64 == 0:  # touch the next lines' records together, so that the waits for memory overlap
            touched = _ZERO
            for ahead in range(n + 1, min(n + 65, len(lines))):
                near = np.uint64(slots[np.uint64(lines[ahead, 2] & (len(slots) - 1))])
                touched += records[near] + records[near + np.uint64(8)] + records[near + np.uint64(12)]
            records[0] = touched  # a place that no record has
        begin, size = lines[n, 1], lines[n + 1, 1] - lines[n, 1]
        slot = lines[n + 1, 2] & (len(slots) - 1)
        record = slots[slot]
        while record:
            differ = records[record + 1] ^ np.uint64(size)
            for i in range(0 if differ else size):
                differ |= records[np.uint64(record + 2 + i)] ^ keys[np.uint64(begin + i)]
            if not differ:
                break
            slot = (slot + 1) & (len(slots) - 1)
            record = slots[slot]
        if not record:
            length = lines[n + 1, 0] - lines[n, 0]
            if n_kinds == len(kinds) or n_words + size + 16 > len(records) or n_bytes + length > len(text):
                break
            slots[slot] = record = n_words + 1  # never 0, which marks a free slot
            records[record], records[record + 1] = 0, size
            for i in range(size):
                records[record + 2 + i] = keys[begin + i]
            for i in range(length):
                text[n_bytes + i] = data[lines[n, 0] + i]
            kinds[n_kinds, 0], kinds[n_kinds, 1] = first_line + n, record
            n_kinds, n_words, n_bytes = n_kinds + 1, n_words + size + 2, n_bytes + length
        records[record] += _ONE
        done += 1
    used[0], used[1], used[2] = n_kinds, n_words, n_bytes
    return done


class LineCounter:
    """Holds the distinct lines seen so far, where lines are equal if their `needed` cells are."""

    def __init__(self, separator: str, needed: Array) -> None:
        self._separator, self._needed = ord(separator), needed
        self._used, self._slots = np.zeros(3, np.int64), np.zeros(2 * _LINES, np.int32)
        self._records, self._text = np.empty(_BYTES // 4, np.uint64), np.empty(_BYTES, np.uint8)
        self._kinds = np.empty((_LINES, 2), np.int64)  # each distinct line's number and record
        self._data = np.empty(0, np.uint8)

    def _make_room(self, size: int) -> None:
        """Keep the work arrays from block to block. Only the pages that are used cost memory."""
        self._data, self._marks = np.empty(size, np.uint8), np.empty(size, np.int32)
        self._keys, self._lines = np.empty(size, np.uint64), np.empty((size, 3), np.int64)
        self._words = np.ndarray(size - 8, "<u8", self._data, strides=(1,))

    def add(self, line: int, block: bytes) -> tuple[int, int, bytes]:
        """Count a block's lines. Returns why counting stopped, and the number and text of the rest."""
        if len(block) + 128 > len(self._data):
            self._make_room(2 * len(block) + 128)
        data = self._data[: len(block) + 128]
        data[: len(block)], data[len(block) :] = np.frombuffer(block, np.uint8), 1
        marks = self._marks[: _marks(data, self._separator, self._marks)]
        regular, is_cut = _line_keys(data, self._words, marks, self._needed, self._keys, self._lines)
        store = self._used, self._slots, self._records, self._text, self._kinds
        done = _count(data, self._keys, self._lines[: regular + 1], line, store)
        status = IRREGULAR if is_cut else DONE
        if done < regular:
            status = FULL
        return status, line + done, block[self._lines[done, 0] :]

    def flush(self) -> Distinct:
        """Return the distinct lines in the order of the file, and start afresh."""
        count, _, size = self._used
        self._used[:], self._slots[:] = 0, 0
        line, record = self._kinds[:count].T.copy()
        return Distinct(self._text[:size].tobytes(), line, self._records[record].astype(np.int64))
