from .playground import Playground as Playground
from .stepper import Stepper as Stepper
from .timetables.live_diagram import LiveDiagram as LiveDiagram
