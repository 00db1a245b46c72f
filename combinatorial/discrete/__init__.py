"""The discrete and components models: elements are removed, each at its price."""
