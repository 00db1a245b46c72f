"""From rows and columns, wherever they come from, to an instance: one set of rules for all formats and adapters."""
