"""What the simulations' own boards have in common."""

from collections.abc import Collection, Sequence

from boards.board import Board, Pull


class AnyPinBoard(Board):
    """It has a pin of every name, no wire time, and no hardware to let go of."""

    def input_pin(self, name: str, pull: Pull) -> str:
        return name

    def output_pin(self, name: str) -> str:
        return name

    def suggested_inputs(self) -> Sequence[str]:
        return ()

    def suggested_outputs(self) -> Sequence[str]:
        return ()

    def exchange_time(self, inputs: Collection[str], outputs: Collection[str]) -> float:
        return 0

    def close(self) -> None:
        pass
