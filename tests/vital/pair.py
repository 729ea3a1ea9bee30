"""A controller with both its channels, and no plant."""

from firmware_py.controller.controller import Controller
from firmware_py.vital.channel import CHANNELS, Channel


class Pair:
    def __init__(self, interlocking):
        self.controller = Controller(interlocking)
        self.channels = [Channel(name, interlocking.netlist.program) for name in CHANNELS]
        self.now = 0

    def replies(self, confirmed=True):
        self.now += 60
        requests = self.controller.begin_scan(self.now, True, confirmed)
        return [channel.scan(request) for channel, request in zip(self.channels, requests, strict=True)]

    def scan(self, confirmed=True):
        self.controller.end_scan(*self.replies(confirmed))
        return self.controller.vote.heartbeats
