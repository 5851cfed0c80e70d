"""The schema's constants serve as keys."""

import pickle

from consultplan import schema


def test_columns_and_tabs_are_the_same_keys_after_pickling():
    keyed = {schema.ACTUAL_HIRES: 1, schema.OWN_HIRES: 2, schema.STAFF: 3}

    unpickled = pickle.loads(pickle.dumps(keyed))

    assert unpickled == keyed


def test_a_column_outside_the_schema_is_pickled_by_value():
    column = schema.Column(name="Salary", kind=schema.Kind.MONEY, unit="", help="")

    unpickled = pickle.loads(pickle.dumps(column))

    assert vars(unpickled) == vars(column)


def test_no_two_parameters_share_a_heading():
    assert len(schema.PARAMETER_BY_NAME) == len(schema.PARAMETERS)
