"""The reports of a run."""

import importlib
from dataclasses import dataclass

from itayose.oracle.prices import own_arithmetic
from itayose.properties.gate.run import Run
from itayose.protocol.errors import InputError, printable
from itayose.vectors.writing import check_writable, write_output

from .language import Language


@dataclass(frozen=True)
class Outputs:
    """Where each report goes, by the name of the module that renders it."""

    json: str | None = None
    junit: str | None = None
    markdown: str | None = None
    html: str | None = None
    new_baseline: str | None = None
    lang: str | None = None
    """Of the page and the Markdown."""

    @property
    def _places(self) -> dict[str, str]:
        return {
            kind: path for kind, path in vars(self).items() if path is not None and kind != "lang"
        }

    @property
    def paths(self) -> list[str]:
        return list(self._places.values())

    def check(self) -> None:
        for path in self.paths:
            check_writable(path)

    def conclude(self, run: Run) -> None:
        """Finish the run and write its reports. One that cannot be written becomes the run's error,
        and does not hold back the others. JSON goes last, to say so."""
        run.finish()
        trouble = None
        for kind, path in reversed(self._places.items()):
            if text := _render(kind, run, Language(self.lang or "en")):
                try:
                    write_output(path, text)
                except InputError as error:
                    trouble, run.error = error, str(error)
        if trouble:
            run.error = printable(trouble, 2000)


@own_arithmetic()
def _render(kind: str, run: Run, say: Language) -> str | None:
    if kind == "new_baseline":
        written = None if run.error else run.written_baseline
        return written.baseline if written else None
    render = importlib.import_module(f"{__name__}.{kind}").render
    return str(render(run, say) if kind in ("html", "markdown") else render(run))
