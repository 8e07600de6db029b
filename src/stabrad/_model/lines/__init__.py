"""The parts of a line: its checked fields, its crews, its products and their paces."""
