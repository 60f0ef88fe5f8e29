import pytest

import iso286cad


@pytest.fixture
def rules():
    """The rules that a check reports under, without the notes."""

    def rules(source=".", **options):
        report = iso286cad.check(source, **options)
        return sorted(finding.rule for finding in report.all_findings if finding.severity != "note")

    return rules
