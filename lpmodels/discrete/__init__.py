"""The discrete and components models as mixed-integer programs."""
