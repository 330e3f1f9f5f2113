import subprocess
import sys

import pytest

from tidalpy.memory import MAX_GROWTH, capped, uncapped


def limit_of_a_child():
    return subprocess.check_output("ulimit -d", shell=True)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap is enforced on Linux only")
def test_the_cap_holds_inside_its_block_and_spares_children_started_outside_it():
    usual = limit_of_a_child()
    with capped():
        with capped(), uncapped():
            assert limit_of_a_child() == usual
        assert limit_of_a_child() != usual
        with pytest.raises(MemoryError):
            bytes(2 * MAX_GROWTH)
    assert limit_of_a_child() == usual
