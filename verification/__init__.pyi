from .checker import verify as verify
from .crosscheck import cross_check as cross_check
from .generators import generate as generate
