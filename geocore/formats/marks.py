"""What the text of a workbook keeps of things that only a workbook can hold."""

HIDDEN_MARK = " #hidden"  # ends the line of a hidden row
FORMULA_MARK = "=?"  # begins the cell of a formula that has no stored value
