"""The raw files of total stations. Each format has a module, which writes a `Book` through a `Recorder`."""
