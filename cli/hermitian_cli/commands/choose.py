"""`hermitian choose`."""

import json
from argparse import ArgumentParser, Namespace
from contextlib import suppress

from hermitian_cli.choosing import Code, Job, ReedSolomon, reed_solomon, shortest
from hermitian_cli.options import shared, values
from hermitian_cli.printing import counted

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
        default=1e-12,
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


def _print_decoder(job: Job, code: Code, export: str) -> None:
    """Only this needs the model, which takes longer to load than all the rest."""
    from hermitian import HermitianCode
    from hermitian_hdl.decoder.timing.load import why_none_keeps_up

    if cause := why_none_keeps_up(HermitianCode(code.q, distance=code.distance, n=code.n), job.ser):
        print(f"\nNo decoder can be named for this link: {cause}.")
    else:
        print(f"  {export} --core decoder --ser {job.ser:.12g} -o decoder\n")
        print("That decoder is the smallest that takes a symbol on every clock at this error rate.")


def _print(job: Job, code: Code, baseline: ReedSolomon | None, unit: str) -> None:
    print(f"The [{code.n}, {code.k}, {code.distance}] code corrects {counted(code.t, 'error')}.")
    print(f"With independent errors at a rate of {job.ser:g}, its FER is {code.loss(job.ser):.2g}.")
    chosen = f"hermitian export --q {code.q} --distance {code.distance} --n {code.n}"
    print(f"\n  {chosen} --core compact -o encoder", flush=True)
    _print_decoder(job, code, chosen)
    needs = _needs(baseline, unit)
    if baseline is None or baseline.n == code.n:
        print(f"{needs}.")
    elif baseline.n > code.n:
        print(f"{needs}: {baseline.n - code.n} more.")
    else:
        print(f"{needs}: {code.n - baseline.n} fewer. It is the better choice here.")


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
        facts = code._asdict() | {"t": code.t, "fer": code.loss(job.ser)}
        print(json.dumps(facts | {"reed_solomon": baseline and baseline._asdict()}, indent=2))
    else:
        _print(job, code, baseline, unit)
    return 0
