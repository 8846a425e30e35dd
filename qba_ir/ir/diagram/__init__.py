"""A program's circuit diagram in text. `qba_ir.drawing` renders the same columns as pictures."""
