import pytest

from hubbench.bench.formats.environment import cpu_name


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("AMD EPYC", "AMD EPYC (family 23, model 1)"),
        ("Intel Xeon Processor (Skylake)", "Intel Xeon Processor (Skylake) (family 23, model 1)"),
        ("AMD EPYC 7551  32-Core Processor", "AMD EPYC 7551 32-Core Processor"),
    ],
)
def test_a_processor_with_only_a_brand_is_told_by_its_family_and_model(name, expected):
    core = f"processor\t: 0\ncpu family\t: 23\nmodel\t\t: 1\nmodel name\t: {name}\n\n"
    assert cpu_name(core * 2) == expected


def test_a_processor_without_a_name_has_none():
    assert cpu_name("processor\t: 0\nCPU architecture: 8\n") == ""
