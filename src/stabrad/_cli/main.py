"""Gathers the commands, and turns errors into one line and an exit status."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import click

import stabrad
from stabrad._cli.output import BAD_INPUT, INTERRUPTED
from stabrad._cli.windows import with_paths_expanded
from stabrad._reports.words import printable
from stabrad._search.backend import why_no_kernel

_IS_WINDOWS = os.name == "nt"

# Each module lists its commands in COMMANDS. Only the one that is asked for is imported.
_MODULES = {
    "radius": ("radius", "solve", "verify", "demo"),
    "analyses": ("stablest", "regret", "curve", "ranges", "count"),
    "rebalance": ("rebalance",),
    "planning": ("headcount", "timestudy"),
    "compare": ("compare",),
    "report": ("report",),
    "convert": ("convert",),
    "batch": ("batch",),
    "paper": ("paper",),
    "plugins": ("plugins",),
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for names in _MODULES.values() for name in names]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        for module, names in _MODULES.items():
            if cmd_name in names:
                commands: list[click.Command] = import_module(
                    f"stabrad._cli.commands.{module}"
                ).COMMANDS
                return next(each for each in commands if each.name == cmd_name)
        return None

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, found, rest = super().resolve_command(ctx, args)
        if _IS_WINDOWS and found is not None:
            rest = list(with_paths_expanded(found, rest))
        return name, found, rest


def _print_version(context: click.Context, _: click.Parameter, asked: bool) -> None:
    if asked:
        reason = why_no_kernel()
        search = "C++ kernel" if reason is None else f"Python fallback: {reason}"
        click.echo(f"stabrad {stabrad.__version__} ({search})")
        context.exit()


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_print_version,
    help="Show the version and which search is in use.",
)
def command() -> None:
    """How far can task times drift before a balance stops being the best one?"""  # noqa: D400


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A task's name may not exist in the terminal's code page.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        status = command.main(
            arguments, "stabrad", standalone_mode=False, windows_expand_args=False
        )
        return status or 0
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return BAD_INPUT
    except click.ClickException as error:
        return _refuse(error.format_message())
    except stabrad.StabradError as error:
        return _refuse(str(error))
    except (click.Abort, KeyboardInterrupt):
        return INTERRUPTED
    except OSError as error:
        # Python would otherwise try to write the rest, and fail again, as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _refuse(str(error))


def _refuse(message: str) -> int:
    click.echo(f"stabrad: error: {printable(message)}", err=True)
    return BAD_INPUT
