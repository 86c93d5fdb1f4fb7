from .errors import InputError as InputError
from .exercises.practice.homework.marking import mark_homework as mark_homework
from .exercises.practice.homework.setting import set_homework as set_homework
from .exercises.practice.problem import practice as practice
from .tables import Table as Table
from .views import source as source
from .widgets import LiveDiagram as LiveDiagram
from .widgets import Stepper as Stepper
