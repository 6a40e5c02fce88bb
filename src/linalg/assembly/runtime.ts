// Takes the place of AssemblyScript's garbage collector: objects are laid end to end, and all dropped at once.

let top: usize = 0;

export function startHeap(address: usize): void {
  top = address;
}

export function __alloc(size: usize): usize {
  const address = top;
  top += (size + 15) & ~15;
  return address;
}

export function __new(size: usize, id: u32): usize {
  return __alloc(size);
}

export function __link(parent: usize, child: usize, many: bool): void {}

export function __visit(address: usize, cookie: u32): void {}
