"""Controllers and remote control: values and commands that arrive while the music plays."""
