"""What the banks of the command stations have in common. Each is one board, called `station`."""

from hil_rig.emulators.banks.bank import Bank, Trouble
from hil_rig.emulators.cable import Cable
from hil_rig.emulators.chip import Level
from hil_rig.emulators.dcc_ex import DccExStation
from hil_rig.emulators.loconet import LocoNetLayout
from hil_rig.emulators.z21 import Z21Socket, Z21Station


class StationBank(Bank):
    """Its track starts with power. `station.power` can be driven like any input."""

    is_on_a_line = reports_unasked = True

    station: DccExStation | LocoNetLayout | Z21Station
    _way: Cable | Z21Socket

    def drive(self, pin: str, high: bool) -> None:
        with self._way.lock:
            if pin == "station.power":
                self.station.set_power(high)
            elif isinstance(self.station, DccExStation):
                self.station.outside[_number(pin)] = high
            else:
                self.station.set_sensor(_number(pin), high)

    def history(self, pin: str) -> list[Level]:
        with self._way.lock:
            if isinstance(self.station, DccExStation) and pin.startswith("station.V"):
                return list(self.station.history[_number(pin)])
            return list(self.station.decoders.latches[_number(pin)])

    def disturb(self, trouble: Trouble | None) -> None:
        self._way.disturb(trouble)

    def reset(self) -> None:
        with self._way.lock:
            self.station.reset()

    def close(self) -> None:
        self._way.close()


def numbered(letter: str, first: int, count: int) -> list[str]:
    return [f"station.{letter}{number}" for number in range(first, first + count)]


def _number(pin: str) -> int:
    return int(pin.removeprefix("station.")[1:])
