// Lists the gaps in the public API, and fails if there is one:
// - an export without a doc comment, or a public member of one that has none and inherits none (the fields of an
//   inline object inside a member or a signature are covered by its comment);
// - a type that a public signature mentions, but no entry point exports (an interface may extend a hidden one, whose
//   members then count as its own);
// - declarations that do not compile once `@internal` is stripped.
//
//   npm run api:gaps                  every entry point
//   npm run api:gaps -- solver io     some of: lienav, solver, io, run, report, node
import path from "node:path";
import ts from "typescript";
import { ENTRY_POINTS, type EntryPoint } from "../entry-points.js";
import { withDeclarations } from "./declarations.js";

const hasComment = (node: ts.Node): boolean => ts.getJSDocCommentsAndTags(node).length > 0;

function isPrivate(member: ts.Declaration): boolean {
  const name = ts.getNameOfDeclaration(member);
  return (
    (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private) !== 0 || (!!name && ts.isPrivateIdentifier(name))
  );
}

function membersOf(node: ts.Node | undefined): (ts.ClassElement | ts.TypeElement)[] {
  if (!node) return [];
  if (ts.isClassLike(node) || ts.isInterfaceDeclaration(node) || ts.isTypeLiteralNode(node)) return [...node.members];
  if (ts.isTypeAliasDeclaration(node) || ts.isVariableDeclaration(node)) return membersOf(node.type);
  return ts.isIntersectionTypeNode(node) ? node.types.flatMap(membersOf) : [];
}

/** The name of the type that `node` refers to. `typeof value` is none: the alias around it is what users name. */
function mentionedName(node: ts.Node): ts.Node | undefined {
  if (ts.isTypeReferenceNode(node)) return node.typeName;
  if (ts.isExpressionWithTypeArguments(node)) return node.expression;
  return ts.isImportTypeNode(node) && !node.isTypeOf ? node.qualifier : undefined;
}

function findGaps(folder: string, chosen: EntryPoint[]): string[] {
  const program = ts.createProgram(
    ENTRY_POINTS.map(({ types }) => path.join(folder, types)),
    { strict: true, module: ts.ModuleKind.NodeNext, lib: ["lib.es2023.d.ts"], types: ["node"] },
  );
  const checker = program.getTypeChecker();
  const isOurs = (node: ts.Node): boolean => !path.relative(folder, node.getSourceFile().fileName).startsWith("..");
  const sourceOf = (node: ts.Node): string =>
    path.join("src", path.relative(folder, node.getSourceFile().fileName).replace(/\.d\.ts$/, ".ts"));
  const resolved = (symbol: ts.Symbol): ts.Symbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const exportsOf = ({ types }: EntryPoint): ts.Symbol[] =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path.join(folder, types))!)!)
      .map(resolved);
  const exported = new Set(ENTRY_POINTS.flatMap(exportsOf));
  const gaps = new Set<string>();

  function checkMembers(owner: string, declaration: ts.Declaration): void {
    for (const member of membersOf(declaration)) {
      // A constructor is described by its class, and a signature without a name by its interface.
      if (!member.name || isPrivate(member) || hasComment(member)) continue;
      // This finds the comment of an overload, a base class or an interface too.
      if (checker.getSymbolAtLocation(member.name)?.getDocumentationComment(checker).length) continue;
      gaps.add(`${sourceOf(member)}: ${owner}.${member.name.getText()} has no doc comment`);
    }
  }

  function checkMentions(owner: string, node: ts.Node): void {
    const name = mentionedName(node);
    const found = name && checker.getSymbolAtLocation(name);
    const type = found && resolved(found);
    const declaration = type?.declarations?.[0];
    if (declaration && isOurs(declaration) && !(type.flags & ts.SymbolFlags.TypeParameter) && !exported.has(type)) {
      if (ts.isHeritageClause(node.parent) && ts.isInterfaceDeclaration(node.parent.parent)) {
        checkMembers(type.name, declaration);
        checkMentions(type.name, declaration);
      } else gaps.add(`${sourceOf(node)}: ${owner} mentions ${type.name} (${sourceOf(declaration)}), which is not exported`);
    }
    node.forEachChild((child) => checkMentions(owner, child));
  }

  for (const { name, declarations = [] } of chosen.flatMap(exportsOf)) {
    if (declarations.length && !declarations.some(hasComment)) {
      gaps.add(`${sourceOf(declarations[0])}: ${name} has no doc comment`);
    }
    for (const declaration of declarations) {
      checkMembers(name, declaration);
      checkMentions(name, declaration);
    }
  }
  for (const file of program.getSourceFiles().filter(isOurs)) {
    for (const { messageText } of program.getSemanticDiagnostics(file)) {
      gaps.add(`${sourceOf(file)}: in its declarations: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
    }
  }
  return [...gaps].sort();
}

const names = process.argv.slice(2);
const known = ENTRY_POINTS.map(({ name }) => name);
if (names.some((name) => !known.includes(name))) {
  console.error(`The entry points are: ${known.join(", ")}`);
  process.exit(2);
}
const chosen = ENTRY_POINTS.filter(({ name }) => !names.length || names.includes(name));
const gaps = await withDeclarations((folder) => findGaps(folder, chosen));
console.log([...gaps, `${gaps.length} gaps in ${chosen.map(({ specifier }) => specifier).join(", ")}`].join("\n"));
process.exitCode = gaps.length ? 1 : 0;
