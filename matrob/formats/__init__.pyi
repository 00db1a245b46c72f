from .loading import FORMATS as FORMATS
from .loading import load as load
from .saving import dumps as dumps
from .saving import save as save
