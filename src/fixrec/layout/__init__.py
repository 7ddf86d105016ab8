"""YAML to a layout: plain frozen data. Imports no other stage."""
