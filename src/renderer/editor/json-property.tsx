import { useState, type ReactNode } from 'react';
import { MAX_JSON_LENGTH } from '../../shared/limits';
import { jsonObject } from '../../shared/values';
import { Textarea } from '../kit';
import { NOT_SET, Property } from './property-rows';

type Json = Record<string, unknown>;

function parse(text: string): Json | undefined {
  try {
    return jsonObject.safeParse(text.trim() ? JSON.parse(text) : {}).data;
  } catch {
    return undefined;
  }
}

/** The keys that differ. Null stands for one that is gone. */
const changedKeys = (before: Json, after: Json): Json =>
  Object.fromEntries(
    Object.keys({ ...before, ...after })
      .filter((key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]))
      .map((key) => [key, after[key] ?? null]),
  );

/** Text that is no JSON object stays in the field, unsaved, until it is mended. */
export function JsonProperty({
  label,
  value,
  onChange,
}: {
  label: string;
  value: Json;
  /** With only the keys that were edited, since others may have come that the field does not show. */
  onChange: (changed: Json) => void;
}): ReactNode {
  const [typed, setTyped] = useState<{ text: string; lastValid: Json }>();
  const isInvalid = typed !== undefined && !parse(typed.text);
  return (
    <Property label={label}>
      <Textarea
        className="json"
        rows={1}
        spellCheck={false}
        placeholder={NOT_SET}
        maxLength={MAX_JSON_LENGTH}
        aria-invalid={isInvalid}
        value={typed?.text ?? (Object.keys(value).length > 0 ? JSON.stringify(value, null, 2) : '')}
        onChange={({ target }) => {
          const parsed = parse(target.value);
          const before = typed?.lastValid ?? value;
          setTyped({ text: target.value, lastValid: parsed ?? before });
          if (parsed) onChange(changedKeys(before, parsed));
        }}
        onBlur={() => isInvalid || setTyped(undefined)}
      />
      {isInvalid && (
        <p className="property-note small danger" role="status">
          Not saved. Write a JSON object, such as {'{"ticket": 42}'}.
        </p>
      )}
    </Property>
  );
}
