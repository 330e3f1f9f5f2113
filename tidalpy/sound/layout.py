"""Where things live on a SuperCollider server.

The numbers are far from those that sclang hands out first, and fit a server started with no options.

    ROOT
      VOICES     a group per event: source, effects, gate. They take turns on SCRATCH_BUS, which each gate clears
      ORBITS     each orbit's delay and reverb, made when first used
      MASTER     the limiter, from MIX_BUS to the sound card
      RECORDER
"""

ORBIT_COUNT = 12
MAX_CHANNELS = 32

ROOT = 30 << 26
VOICES, ORBITS, MASTER, RECORDER, TRIAL = range(ROOT + 1, ROOT + 6)
DELAY_NODES = range(ROOT + 100, ROOT + 100 + ORBIT_COUNT)
REVERB_NODES = range(ROOT + 200, ROOT + 200 + ORBIT_COUNT)
VOICE_NODES = range(ROOT + 1000, 31 << 26)

SCRATCH_BUS = 900
MIX_BUS = 902
DELAY_BUSES = range(940, 940 + 2 * ORBIT_COUNT, 2)
REVERB_BUSES = range(970, 970 + 2 * ORBIT_COUNT, 2)

CLOCK_BUS = 16000

RECORDER_BUFFER = 1023
DELAY_BUFFERS = range(990, 990 + 2 * ORBIT_COUNT, 2)
SHARED_SAMPLE_BUFFERS = range(989, 89, -1)
# The embedded engine is ours alone, and has more.
SAMPLE_BUFFERS = range(1024, 16384)

CEILING = 0.89
LIMITER_DELAY_FRAMES = 256


def synthdef_name(name: str) -> str:
    return f"tidalpy.{name}"
