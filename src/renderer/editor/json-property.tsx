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

/** Text that is no JSON object stays in the field, unsaved, until it is mended. */
export function JsonProperty({
  label,
  value,
  onChange,
}: {
  label: string;
  value: Json;
  onChange: (value: Json) => void;
}): ReactNode {
  const [typed, setTyped] = useState<string>();
  const isInvalid = typed !== undefined && !parse(typed);
  return (
    <Property label={label}>
      <Textarea
        className="json"
        rows={1}
        spellCheck={false}
        placeholder={NOT_SET}
        maxLength={MAX_JSON_LENGTH}
        aria-invalid={isInvalid}
        value={typed ?? (Object.keys(value).length > 0 ? JSON.stringify(value, null, 2) : '')}
        onChange={({ target }) => {
          const parsed = parse(target.value);
          setTyped(target.value);
          if (parsed) onChange(parsed);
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
