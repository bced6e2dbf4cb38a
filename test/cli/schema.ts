import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { ROOT } from "./command.ts";

// The published schema leaves room for later fields. Today's results must have none that it does not name.
const schema = { ...JSON.parse(readFileSync(join(ROOT, "result.schema.json"), "utf8")), additionalProperties: false };
const validate = new Ajv2020().compile(schema);

/** What the schema of results has against `json`. */
export function schemaFaults(json: unknown) {
  return validate(json) ? [] : validate.errors;
}
