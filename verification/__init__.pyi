from .checker import verify as verify
from .generators import generate as generate
