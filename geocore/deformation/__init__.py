"""What moved between surveys. Two `epoch`s make a `pair`, whose `joint` adjustment shares its `stable` points."""
