"""Renewing the corpus that the gate sends: `python -m itayose.properties.authoring.corpus`."""
