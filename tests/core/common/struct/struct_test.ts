import { assertEquals, assertThrows } from "@std/assert";
import * as fc from "fast-check";
import { DuckyError } from "../../../../core/common/error.ts";
import {
  array,
  bits,
  bytes,
  custom,
  i16,
  i32,
  i8,
  text,
  u16,
  u32,
  u64,
  u8,
} from "../../../../core/common/struct/fields.ts";
import { Struct } from "../../../../core/common/struct/struct.ts";

const Point = new Struct("point", { x: i16, y: i16 });
const Shape = new Struct("shape", {
  kind: u8,
  id: u32,
  flags: bits(u8, { filled: 1, layer: 3 }),
  corners: array(Point, 2),
  name: text(5),
});
const shape = {
  kind: 1,
  id: 0xDEADBEEF,
  flags: { filled: 1, layer: 5 },
  corners: [{ x: -1, y: 2 }, { x: 3, y: 4 }],
  name: "né",
};

Deno.test("a record is laid out as C would, or packed", () => {
  assertEquals(Shape.offsets, { kind: 0, id: 4, flags: 8, corners: 10, name: 18 });
  assertEquals([Shape.size, Shape.align], [24, 4]);
  assertEquals(new Struct("packed", Shape.fields, { packed: true }).size, 19);
});

Deno.test("a value encodes to little-endian bytes and back", () => {
  const encoded = Shape.encode(shape);
  assertEquals(encoded.toHex(), "01000000efbeadde0b00ffff0200030004006ec3a9000000");
  assertEquals(Shape.decode(encoded), shape);
});

Deno.test("a view reads and writes the buffer in place, at any depth", () => {
  const buffer = Shape.encode(shape, new Uint8Array(30), 3);
  const view = Shape.view(buffer, 3);
  view.corners[1].y = -7;
  view.flags.layer = 2;
  assertEquals(Shape.decode(buffer, 3).corners[1], { x: 3, y: -7 });
  assertEquals(buffer[3 + Shape.offsets.flags], 0b0101);
  assertThrows(() => view.kind = 256, DuckyError, "kind: 256 does not fit");
});

Deno.test("a value that does not fit names its field and changes nothing", () => {
  const buffer = new Uint8Array(Shape.size);
  for (
    const [change, message] of [
      [{ corners: [{ x: 0, y: 0 }, { x: 0, y: 40000 }] }, "shape.corners[1].y: 40000 does not fit"],
      [{ flags: { filled: 2, layer: 0 } }, "shape.flags.filled: 2 does not fit"],
      [{ name: "ééé" }, 'shape.name: "ééé" is too long'],
      [{ id: 1.5 }, "shape.id: 1.5 does not fit"],
      [{ corners: [] }, "shape.corners: it takes 2 elements"],
      [{ id: undefined }, "shape.id: no value"],
    ]
  ) assertThrows(() => Shape.encode({ ...shape, ...change }, buffer), DuckyError, message);
  assertEquals(buffer, new Uint8Array(Shape.size));
});

Deno.test("short data is reported as truncated", () => {
  assertThrows(
    () => Shape.decode(new Uint8Array(30), 8),
    DuckyError,
    "truncated: the shape at byte 8",
  );
});

Deno.test("a bad declaration fails where it is made", () => {
  assertThrows(() => new Struct("bad", { a: undefined }), TypeError, "bad.a is not a field");
  assertThrows(() => new Struct("bad", {}), TypeError, "no fields");
  assertThrows(() => new Struct("bad", { a: u8, 2: u8 }), TypeError, "cannot be named 2");
  assertThrows(() => bits(u8, { a: 5, b: 4 }), RangeError, "9 bits");
  assertThrows(() => array(u8, -1), RangeError);
  assertThrows(() => Point.extend("bad", { x: u8 }), TypeError, "already a field");
});

Deno.test("a custom field converts both ways and has its own checks", () => {
  const colour = custom(u8, {
    decode(stored) {
      if (stored > 1) throw new DuckyError(`unknown colour ${stored}`);
      return ["red", "green"][stored];
    },
    encode: (name) => ["red", "green"].indexOf(name),
  });
  const Lamp = new Struct("lamp", { colour });
  assertEquals(Lamp.decode(Lamp.encode({ colour: "green" })), { colour: "green" });
  assertThrows(() => Lamp.decode(Uint8Array.of(9)), DuckyError, "lamp.colour: unknown colour 9");
});

Deno.test("an extended record keeps its header's check", () => {
  const Header = new Struct("header", { magic: u16 }, {
    check({ magic }) {
      if (magic !== 7) throw new DuckyError("wrong magic");
    },
  });
  const Entry = Header.extend("entry", { length: u16 });
  assertEquals(Entry.decode(Uint8Array.of(7, 0, 1, 1)), { magic: 7, length: 257 });
  assertThrows(() => Entry.decode(new Uint8Array(4)), DuckyError, "wrong magic");
});

Deno.test("describe() covers every byte of any record once", () => {
  const field = fc.constantFrom(u8, i8, u16, i32, u64, bytes(3), text(5), Point, array(u16, 3));
  fc.assert(
    fc.property(fc.array(field, { minLength: 1 }), fc.boolean(), (fields, packed) => {
      const named = Object.fromEntries(fields.map((each, index) => [`f${index}`, each]));
      const record = new Struct("any", named, { packed });
      let end = 0;
      for (const { offset, size } of record.describe()) {
        assertEquals(offset, end);
        end += size;
      }
      assertEquals(end, record.size);
    }),
    { seed: 1 },
  );
});
