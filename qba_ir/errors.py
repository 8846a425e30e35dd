"""The exceptions that bad input raises."""


class QbaError(ValueError):
    """Bad input. The message names the cause; the command line prints it and exits with 2."""


class LimitError(QbaError):
    """A request past a stated size limit, refused before anything was allocated."""


class MissingDependencyError(QbaError, ImportError):
    """An optional package is not installed. The message says what to install."""


class ParseError(QbaError):
    """Text that is not a valid program. `line` and `column` count from 1."""

    def __init__(self, cause: str, line: int, column: int) -> None:
        super().__init__(cause, line, column)
        self.cause, self.line, self.column = cause, line, column

    def __str__(self) -> str:
        return f"line {self.line}, column {self.column}: {self.cause}"
