/** Writes the few ONNX messages that a graph needs. Field numbers are those of onnx.proto. */
import { closeSync, fsyncSync, openSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { PbfWriter } from 'pbf';

export const GRAPH_FILE = 'model.onnx';
export const WEIGHTS_FILE = 'weights.bin';

const IR_VERSION = 8;
const STANDARD_OPSET = 17;
const RUNTIME_DOMAIN = 'com.microsoft';
/** Aligned weights are mapped into memory, so the rows of unused words are never read. */
const ALIGNMENT_BYTES = 4096;

export const ELEMENT = { float: 1, int8: 3, int32: 6 } as const;
type Element = (typeof ELEMENT)[keyof typeof ELEMENT];
type Attributes = Record<string, number | number[] | { float: number }>;

type Field = (message: PbfWriter) => void;

const integer =
  (field: number, value: number): Field =>
  (message) =>
    message.writeVarintField(field, value);
const text =
  (field: number, value: string): Field =>
  (message) =>
    message.writeStringField(field, value);
const nested =
  (field: number, ...fields: Field[]): Field =>
  (message) =>
    message.writeMessage(field, () => fields.forEach((write) => write(message)), undefined);

function attribute([name, value]: [string, Attributes[string]]): Field {
  const typed = (type: number, ...values: Field[]): Field =>
    nested(5, text(1, name), integer(20, type), ...values);
  if (typeof value === 'number') return typed(2, integer(3, value));
  if (Array.isArray(value)) return typed(7, ...value.map((item) => integer(8, item)));
  return typed(1, (message) => message.writeFloatField(2, value.float));
}

const valueInfo = (field: number, name: string, element: Element, ...shape: Field[]): Field =>
  nested(field, text(1, name), nested(2, nested(1, integer(1, element), ...shape)));

/** Builds a graph in a folder. Methods return the names of the values that they add. */
export class OnnxWriter {
  private readonly parts: Field[] = [];
  private readonly weights: number;
  private weightBytes = 0;
  private names = 0;

  constructor(private readonly folder: string) {
    this.weights = openSync(join(folder, WEIGHTS_FILE), 'w');
  }

  /** An input of one row with a whole number for each token. */
  tokenInput(name: string): string {
    const shape = nested(2, nested(1, integer(1, 1)), nested(1, text(2, 'tokens')));
    this.parts.push(valueInfo(11, name, ELEMENT.int32, shape));
    return name;
  }

  /** The blocks are written as they come, so a large table is never held whole. */
  constant(element: Element, shape: readonly number[], blocks: Iterable<ArrayBufferView>): string {
    this.append(new Uint8Array(-this.weightBytes & (ALIGNMENT_BYTES - 1)));
    const offset = this.weightBytes;
    for (const block of blocks) this.append(block);
    const name = this.newName();
    const place = { location: WEIGHTS_FILE, offset, length: this.weightBytes - offset };
    this.parts.push(
      nested(
        5,
        ...shape.map((size) => integer(1, size)),
        integer(2, element),
        text(8, name),
        ...Object.entries(place).map(([key, value]) => nested(13, text(1, key), text(2, String(value)))),
        integer(14, 1),
      ),
    );
    return name;
  }

  /** A type that begins with `runtime:` is one of ONNX Runtime's own fused operators. */
  node(type: string, inputs: readonly string[], attributes: Attributes = {}): string {
    const output = this.newName();
    this.nodeWithOutputs(type, inputs, [output], attributes);
    return output;
  }

  nodeWithOutputs(
    type: string,
    inputs: readonly string[],
    outputs: readonly string[],
    attributes: Attributes = {},
  ): void {
    const operator = type.replace('runtime:', '');
    this.parts.push(
      nested(
        1,
        ...inputs.map((name) => text(1, name)),
        ...outputs.map((name) => text(2, name)),
        text(4, operator),
        ...Object.entries(attributes).map(attribute),
        text(7, operator === type ? '' : RUNTIME_DOMAIN),
      ),
    );
  }

  newName(): string {
    return `v${this.names++}`;
  }

  finish(result: string): void {
    this.nodeWithOutputs('Identity', [result], ['result']);
    fsyncSync(this.weights);
    closeSync(this.weights);
    const model = new PbfWriter();
    const fields = [
      integer(1, IR_VERSION),
      nested(7, text(2, 'bert'), ...this.parts, valueInfo(12, 'result', ELEMENT.float)),
      nested(8, text(1, ''), integer(2, STANDARD_OPSET)),
      nested(8, text(1, RUNTIME_DOMAIN), integer(2, 1)),
    ];
    for (const write of fields) write(model);
    writeFileSync(join(this.folder, GRAPH_FILE), model.finish(), { flush: true });
  }

  private append({ buffer, byteOffset, byteLength }: ArrayBufferView): void {
    writeFileSync(this.weights, new Uint8Array(buffer, byteOffset, byteLength));
    this.weightBytes += byteLength;
  }
}
