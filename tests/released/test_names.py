from pkgutil import iter_modules

import iso286cad


def test_no_module_can_hide_a_public_function():
    """Importing `iso286cad.check` as a module would put it in the function's place."""
    assert not {module.name for module in iter_modules(iso286cad.__path__)} & set(iso286cad.__all__)
