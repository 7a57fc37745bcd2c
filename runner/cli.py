"""The `itayose` command."""

import copy
import importlib
import os
import traceback
from typing import Any

import click

from itayose.protocol.errors import InputError, printable

from .file_clashes import CONFIG_IN_USE, NamedFile, check_no_clash
from .stale_reports import void_reports_of_command
from .streams import protect_standard_streams

COMMANDS = (
    "test", "merge", "replay", "audit", "probe", "generate", "explain", "auction", "rules",
    "prove", "serve",
)  # fmt: skip
NO_VERDICT = 2


class Commands(click.Group):
    """Imports only the command that is run, so that `serve` starts quickly."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(
            f"{__package__}.commands.{cmd_name}"
        ).command
        return _guarded(command)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not ctx.resilient_parsing and {*ctx.help_option_names, "--version"}.isdisjoint(args):
            void_reports_of_command(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except InputError as error:
            click.echo(f"itayose: {printable(error, 8000)}", err=True)
        except KeyboardInterrupt:
            click.echo("itayose: interrupted", err=True)
        except OSError as error:
            # Most often the terminal output itself: a full disk.
            os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
            click.echo(f"itayose: {printable(error)}", err=True)
        except Exception:
            traceback.print_exc()
            click.echo("itayose: this is a fault in the suite, not in the engine", err=True)
        ctx.exit(NO_VERDICT)


def _guarded(command: click.Command) -> click.Command:
    """Returns the command, made to check its files first. Every argument counts as an input."""

    def callback(**values: Any) -> object:
        flags, inputs = {}, []
        for param in command.params:
            value = values.get(str(param.name))
            if isinstance(param, click.Option):
                flags[param.opts[0]] = value
            elif value:
                paths = value if isinstance(value, tuple) else [value]
                inputs += [NamedFile("the input", str(path)) for path in paths]
        if config := click.get_current_context().meta.get(CONFIG_IN_USE):
            inputs.append(NamedFile("the config", str(config)))
        check_no_clash(flags, inputs)
        assert command.callback is not None
        return command.callback(**values)

    guarded = copy.copy(command)
    guarded.callback = callback
    return guarded


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="itayose", prog_name="itayose")
def cli() -> None:
    """Conformance suite and reference oracle for matching engines under JPX rules.

    Exit status: 0 conforms, 1 does not, 2 no verdict.
    """


def main() -> None:
    protect_standard_streams()
    cli(prog_name="itayose")
