"""The config file's settings, which are flags of `itayose test`, as each command takes them."""

from collections.abc import Callable
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import click

from itayose.protocol.errors import InputError, printable

from ..config_file import ConfigFile, find_config
from ..file_clashes import CONFIG_IN_USE, PATH_FLAGS

OF_ONE_ENGINE = ("baseline", "readings", "omits", "unreported")


def option(*taken: str) -> Callable[[Any], Any]:
    """Returns the `--config` option of a command that takes these settings, or else all. They
    become its flags' defaults, so the command line overrides them."""

    def use(ctx: click.Context, _: click.Parameter, given: tuple[str, ...]) -> None:
        if len(set(given)) > 1:
            raise InputError("--config is given twice, and one file would be ignored")
        config = None if ctx.resilient_parsing else find_config(next(iter(given), None), Path())
        if config:
            flags = _flags(ctx.command)
            ctx.meta[CONFIG_IN_USE] = config.path
            ctx.default_map = {
                str(flags[name].name): value
                for name, value in settings_in(config).items()
                if name in taken or not taken
            }

    return click.option(
        "--config",
        metavar="FILE",
        multiple=True,
        is_eager=True,
        expose_value=False,
        callback=use,
        help=f"Take {', '.join(f'--{name}' for name in taken) or 'flags'} from this TOML file.  "
        "[default: itayose.toml, or pyproject.toml]",
    )


def forget_other_engine(ctx: click.Context, _: click.Parameter, engine: str) -> str:
    """Keep one engine's baseline and readings from being held against another in a replay."""
    defaults = ctx.default_map or {}
    if ctx.command.name != "test" and defaults.get("engine", engine) != engine:
        ctx.default_map = {k: v for k, v in defaults.items() if k not in OF_ONE_ENGINE}
    return engine


def settings_in(config: ConfigFile) -> dict[str, Any]:
    """Returns each setting under its flag's name, checked, as the command line would have it."""
    from .test import command  # it imports this module

    ctx, flags, path = click.Context(command), _flags(command), config.path
    settings: dict[str, Any] = {}
    for key, value in config.table.items():
        name = key.replace("_", "-")
        flag = flags.get(name) or flags.get(name.removesuffix("s"))
        if flag is None or (name not in flags and not flag.multiple):
            near = get_close_matches(name[:80], flags, n=1)
            hint = f"did you mean '{near[0]}'?" if near else f"there are {', '.join(flags)}"
            raise InputError(f"{path}: '{printable(key, 80)}' is no flag of `itayose test`; {hint}")
        if (name := flag.opts[0][2:]) in settings:
            raise InputError(f"{path}: '{key}' sets --{name} a second time")
        try:
            settings[name] = _as_typed(flag, value, config)
            flag.process_value(ctx, settings[name])
        except (click.BadParameter, InputError) as error:
            raise InputError(
                f"{path}: '{key}': {printable(getattr(error, 'message', error))}"
            ) from None
    return settings


def _flags(command: click.Command) -> dict[str, click.Parameter]:
    return {param.opts[0][2:]: param for param in command.params if param.expose_value}


def _as_typed(flag: click.Parameter, value: Any, config: ConfigFile) -> Any:
    if getattr(flag, "is_flag", False):
        if not isinstance(value, bool):
            raise InputError("must be true or false")
        return value
    if flag.name == "readings" and isinstance(value, dict):
        value = [f"{point}={reading}" for point, reading in value.items()]
    values = value if flag.multiple and isinstance(value, list) else [value]
    if not all(type(value) in (str, int, float) for value in values):
        raise InputError("must be a string or a number" + ", or a list of them" * flag.multiple)
    words = list(map(config.resolve if flag.opts[0] in PATH_FLAGS else str, values))
    return words if flag.multiple else words[0]
