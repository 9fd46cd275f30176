from pathkit.testing import parametrize_with_checks


@parametrize_with_checks(plugin="template")
def test_conformance(case):
    case()
