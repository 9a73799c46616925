"""Each result, declared once as a typed row. Its table, view, docs and exports follow from that.

`rows` says how to declare one, and `registry` lists them. The commands that need no mathematics
import this package too, so it must not import `reliability_core`, which loads SciPy.
"""
