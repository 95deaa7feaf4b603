"""`hermitian choose`."""

import json
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from hermitian_cli.choosing import Code, Job, ReedSolomon, reed_solomon, shortest
from hermitian_cli.options import shared, values
from hermitian_cli.printing import counted
from hermitian_interface.kinds.link import MARKER_BYTES, OVERHEAD
from hermitian_interface.loss import USUAL_FER

MAX_PAYLOAD = 10**6
LEAST_FER = 1e-100


def _loss(text: str) -> float:
    with suppress(ValueError):
        if LEAST_FER <= (value := values.fraction(text)) < 1:
            return value
    raise values.refusal(f"a chance of at least {LEAST_FER:g} and below 1, such as 1e-12", text)


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--payload",
        type=values.count(MAX_PAYLOAD),
        required=True,
        metavar="N",
        help="the message symbols in a frame, which are bytes at q = 16",
    )
    parser.add_argument(
        "--ser",
        type=values.chance,
        required=True,
        metavar="P",
        help="the chance that a symbol is wrong, such as 0.005 or 0.5%%",
    )
    parser.add_argument(
        "--fer",
        type=_loss,
        default=USUAL_FER,
        metavar="F",
        help="the share of frames that may be lost (default: 1e-12)",
    )
    parser.add_argument(
        "--q",
        type=values.integer,
        choices=(2, 4, 8, 16, 32),
        default=16,
        help="symbols are from GF(q^2) (default: 16)",
    )
    shared.add_json(parser)


def _needs(baseline: ReedSolomon | None, unit: str) -> str:
    if baseline is None:
        return "Reed-Solomon over the same field cannot do this job"
    words = f"{counted(baseline.words, 'word')} with t = {baseline.t}"
    return f"Reed-Solomon needs {counted(baseline.n, unit)}, in {words}"


def _print_cores(job: Job, code: Code, *, is_bare: bool) -> None:
    """Only the second core needs the model, which takes longer to load than all the rest."""
    print(f"The [{code.n}, {code.k}, {code.distance}] code corrects {counted(code.t, 'error')}.")
    print(f"With independent errors at a rate of {job.ser:g}, its FER is {code.loss(job.ser):.2g}.")
    export = f"hermitian export --q {code.q} --distance {code.distance} --n {code.n} --core"
    first, second = ("compact -o encoder", "decoder")
    if not is_bare:
        first, second = ("transmitter -o transmitter", "receiver")
    print(f"\n  {export} {first}", flush=True)

    from hermitian import HermitianCode
    from hermitian_hdl.decoder.timing.load import why_none_keeps_up

    model = HermitianCode(code.q, distance=code.distance, n=code.n)
    if cause := why_none_keeps_up(model, job.ser, never_stall=not is_bare):
        print(f"\nNo {second} can be named for this link: {cause}.")
    else:
        print(f"  {export} {second} --ser {job.ser:.12g} -o {second}\n")
        print(f"That {second} is the smallest that takes a symbol a clock at this error rate.")


def _with_framing(job: Job) -> Code | None:
    return shortest(job._replace(payload=job.payload + OVERHEAD)) if job.q == 16 else None


def _print(job: Job, code: Code, baseline: ReedSolomon | None, unit: str) -> None:
    if framed := _with_framing(job):
        length = framed.n + MARKER_BYTES
        print(f"For a raw line, a frame with its marker, header and CRC has {length} bytes.")
        _print_cores(job, framed, is_bare=False)
        print("\nIf you have your own framing and checksum, the bare cores will do.")
    elif job.q == 16:
        print("No word has room for a header and a CRC too, so you need your own framing.")
    _print_cores(job, code, is_bare=True)
    needs = _needs(baseline, unit)
    if baseline is None or baseline.n == code.n:
        print(f"{needs}.")
    elif baseline.n > code.n:
        print(f"{needs}: {baseline.n - code.n} more.")
    else:
        print(f"{needs}: {code.n - baseline.n} fewer. It is the better choice here.")


def _facts(job: Job, code: Code) -> dict[str, object]:
    return code._asdict() | {"t": code.t, "fer": code.loss(job.ser)}


def run(arguments: Namespace) -> int:
    job = Job(arguments.payload, arguments.ser, arguments.fer, arguments.q)
    code, baseline = shortest(job), reed_solomon(job)
    unit = "byte" if job.q == 16 else "symbol"
    if code is None:
        raise ValueError(
            f"no code with q = {job.q} carries {counted(job.payload, unit)} at an SER of "
            f"{job.ser:g} with an FER of {job.fer:g}. {_needs(baseline, unit)}"
        )
    if arguments.json:
        framed = _with_framing(job)
        others = {
            "reed_solomon": baseline and baseline._asdict(),
            "link": framed and _facts(job, framed),
        }
        print(json.dumps(_facts(job, code) | others, indent=2))
    else:
        _print(job, code, baseline, unit)
    return 0
