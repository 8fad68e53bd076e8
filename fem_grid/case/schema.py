"""The JSON Schema of a case file, with which an editor completes and checks keys."""

from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue

from fem_grid.case.case import Case
from fem_grid.deck.catalogue import CATALOGUE


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and its editors know draft 7, which has no `prefixItems`."""

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def nullable_schema(self, schema: Any) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> JsonSchemaValue:
        default = schema.get("default")
        if default in (None, ()) or isinstance(default, dict | BaseModel):
            return self.generate_inner(schema["schema"])
        return super().default_schema(schema)

    def tuple_schema(self, schema: Any) -> JsonSchemaValue:
        described = super().tuple_schema(schema)
        if items := described.pop("prefixItems", None):
            described["items"] = items[0] if items.count(items[0]) == len(items) else items
        return described

    def function_before_schema(self, schema: Any) -> JsonSchemaValue:
        """A list whose validator wraps a lone value takes that value too."""
        described = lone = super().function_before_schema(schema)
        if described.get("type") != "array" or not isinstance(schema["function"]["function"](1.0), list):
            return described
        while lone.get("type") == "array":
            lone = lone["items"][-1] if isinstance(lone["items"], list) else lone["items"]
        return {"anyOf": [lone, described]}


def case_schema() -> dict[str, Any]:
    """Every key with its kind. Units, signs and the rules between keys are left to `read_case`."""
    schema = Case.model_json_schema(ref_template="#/definitions/{model}", schema_generator=_ForToml)
    tables = schema.pop("$defs")
    tables["Deck"]["properties"]["type"]["examples"] = list(CATALOGUE)
    head = {"$schema": "http://json-schema.org/draft-07/schema#"}
    return head | schema | {"title": "A fem-grid case", "definitions": tables}
