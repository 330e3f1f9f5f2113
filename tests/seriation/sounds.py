"""Sounds of known timbre."""

import numpy as np
import soundfile

RATE = 44100
KINDS = ("hum", "hiss", "bell", "rumble", "buzz", "tremolo")


def times(seconds, rate=RATE):
    return np.arange(round(seconds * rate)) / rate


def tone(hertz, seconds, rate=RATE):
    return 0.3 * np.sin(2 * np.pi * hertz * times(seconds, rate))


def noise(low, high, seconds, rate=RATE, seed=0):
    count = round(seconds * rate)
    spectrum = np.fft.rfft(np.random.default_rng(seed).normal(size=count))
    hertz = np.fft.rfftfreq(count, 1 / rate)
    samples = np.fft.irfft(spectrum * ((hertz >= low) & (hertz <= high)), count)
    return 0.15 * samples / samples.std()


def chirp(low, octaves, seconds):
    speed = octaves / seconds * np.log(2)
    return 0.3 * np.sin(2 * np.pi * low * np.exp(speed * times(seconds)) / speed) * np.hanning(round(seconds * RATE))


def sound(kind, seconds, rate=RATE, seed=0):
    """One of KINDS, or "silence". The seed detunes it a little."""
    tuning = 1 + 0.01 * np.random.default_rng(seed).uniform(-1, 1)

    def partials(*hertz):
        return sum(tone(each * tuning, seconds, rate) for each in hertz) / len(hertz) ** 0.5

    return {
        "hum": lambda: partials(110, 220, 330),
        "hiss": lambda: noise(4000, 9000, seconds, rate, seed),
        "bell": lambda: partials(880, 2420, 3300),
        "rumble": lambda: noise(120, 700, seconds, rate, seed),
        "buzz": lambda: partials(*range(450, 3600, 150)) / 2,
        "tremolo": lambda: partials(1500) * (1 + np.sin(2 * np.pi * 30 * times(seconds, rate))),
        "silence": lambda: 0 * times(seconds, rate),
    }[kind]()


def collage(plan, rate=RATE):
    """The samples of (kind, seconds) pairs in a row."""
    return np.concatenate([sound(kind, seconds, rate, seed) for seed, (kind, seconds) in enumerate(plan)])


def save(path, samples, rate=RATE, **options):
    path.parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, samples, rate, **options)
    return path
