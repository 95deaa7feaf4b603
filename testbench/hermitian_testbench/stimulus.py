"""The words and the stalls that several tests share."""

from collections.abc import Iterator, Sequence

from hermitian_testbench import pauses
from hermitian_testbench.bench import Bench, Frame


def stall_at_random(bench: Bench, chance: float) -> None:
    bench.source.pauses = pauses.at_random(bench.random_stream("source"), chance)
    bench.sink.pauses = pauses.at_random(bench.random_stream("sink"), chance)


def added(word: Sequence[int], errors: Sequence[int]) -> list[int]:
    return [a ^ b for a, b in zip(word, errors, strict=True)]


def with_errors(bench: Bench, word: Sequence[int], weight: int) -> list[int]:
    damaged = list(word)
    for position in bench.random.sample(range(len(word)), min(weight, len(word))):
        damaged[position] ^= bench.random.randrange(1, 1 << bench.interface.width)
    return damaged


def random_codeword(bench: Bench) -> Sequence[int]:
    interface = bench.interface
    return bench.reference.codeword(bench.random_symbols(interface.n - sum(interface.row_checks)))


def damaged(bench: Bench, weight: int) -> Frame:
    """For a decoder. Within its reach the right answer is what was sent, and needs no model."""
    word, interface = random_codeword(bench), bench.interface
    known = [*interface.response_to(word)[:-1], weight] if weight <= interface.reach else None
    return Frame(with_errors(bench, word, weight), response=known)


def random_frames(bench: Bench, count: int) -> Iterator[Frame]:
    """A decoder gets codewords, since it would refuse nearly every random word. The first of them
    has errors that it can correct. Of the others, half are clean."""
    reach = bench.interface.reach
    for number in range(count):
        if bench.interface.corrects:
            weight = bench.random.randint(1, max(reach + bool(number), 1))
            frame = damaged(bench, 0 if number and bench.random.random() < 0.5 else weight)
            yield Frame(frame.symbols, bench.random.random() < 0.7, frame.response)
        else:
            yield Frame(bench.random_symbols(), bench.random.random() < 0.7)
