"""`itayose serve`"""

from difflib import get_close_matches
from functools import partial

import click

from itayose.adapters.oracle_engine import OracleEngine, check_readings
from itayose.adapters.stdio import serve
from itayose.oracle.rulebooks import RULEBOOKS
from itayose.protocol.errors import InputError, printable

from . import flags


@click.command("serve")
@click.option("--fault", metavar="NAME", help="Serve a seeded fault, declaring its rulebook alone.")
@click.option("--list-faults", is_flag=True, help="Print the names of the seeded faults.")
@flags.rulebooks
@flags.readings
def command(
    fault: str | None, list_faults: bool, rulebooks: list[str], readings: dict[str, str]
) -> None:
    """The oracle as an engine, on standard input and output."""
    check_readings(readings)
    if fault is None and not list_faults:
        return serve(OracleEngine(readings, rulebooks or list(RULEBOOKS)).handle)
    from itayose.properties.faults import FAULTS, faulty_oracle

    if list_faults:
        return click.echo("\n".join(FAULTS))
    if fault not in FAULTS:
        name = printable(fault)
        near = "".join(f"did you mean {match}? " for match in get_close_matches(name, FAULTS, 1))
        raise InputError(f"no fault is called '{name}'; {near}--list-faults prints them all")
    declared = rulebooks or [FAULTS[fault].rulebook]
    serve(
        OracleEngine(
            readings, declared, partial(faulty_oracle, fault), "itayose seeded fault"
        ).handle
    )
