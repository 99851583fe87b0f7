// Fails if the children of any one folder import each other in a circle. A subfolder counts as a whole, and imports of
// types count too. Oxlint sees only circles of files, and two folders can form one without any.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, posix, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

/** These lie outside src/, but are judged as children of src/service. */
const SERVICE_PARTS = ['routes', 'workers', 'openapi'];

const sourcesIn = (root, folder) =>
  (existsSync(join(root, folder)) ? readdirSync(join(root, folder), { recursive: true }) : [])
    .filter((name) => name.endsWith('.ts'))
    .map((name) => posix.join(folder, ...name.split(sep)));

function importsOf(root, file) {
  const { importedFiles } = ts.preProcessFile(readFileSync(join(root, file), 'utf8'));
  const relative = importedFiles.map(({ fileName }) => fileName).filter((name) => name.startsWith('.'));
  // AssemblyScript leaves out the extension, and a kernel may have the name of the folder beside it.
  return relative.map((name) => posix.join(posix.dirname(file), posix.extname(name) ? name : `${name}.ts`));
}

/** The folders that hold a file, outermost first, and then the file. */
function ancestryOf(file) {
  const names = file.split('/');
  const own = names.map((_, index) => names.slice(0, index + 1).join('/'));
  return SERVICE_PARTS.includes(names[0]) ? ['src', 'src/service', ...own] : own;
}

/** By file or folder, the siblings that it imports, each with one import that shows it. */
function siblingImports(root, files) {
  const graph = new Map();
  for (const file of files) {
    for (const imported of importsOf(root, file)) {
      const [from, to] = [ancestryOf(file), ancestryOf(imported)];
      const depth = from.findIndex((ancestor, index) => ancestor !== to[index]);
      if (depth < 0) continue;
      if (!graph.has(from[depth])) graph.set(from[depth], new Map());
      graph.get(from[depth]).set(to[depth], `${file} imports ${imported}`);
    }
  }
  return graph;
}

/** Depth-first search: an import of something on the current path closes a circle. */
function circlesIn(graph) {
  const circles = [];
  const finished = new Set();
  const visit = (node, path) => {
    if (path.includes(node)) circles.push([...path.slice(path.indexOf(node)), node]);
    else if (!finished.has(node)) {
      for (const next of graph.get(node)?.keys() ?? []) visit(next, [...path, node]);
      finished.add(node);
    }
  };
  for (const node of graph.keys()) visit(node, []);
  return circles;
}

/** A report of each circle, with an import for each of its links. */
export function circlesUnder(root) {
  const files = ['src', ...SERVICE_PARTS, 'web'].flatMap((folder) => sourcesIn(root, folder)).sort();
  if (files.length === 0) throw new Error(`There is no source under ${root}.`);
  const graph = siblingImports(root, files);
  return circlesIn(graph).map((circle) => {
    const links = circle.slice(1).map((next, index) => graph.get(circle[index]).get(next));
    return [`Import circle: ${circle.join(' -> ')}`, ...links].join('\n  ');
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const report of circlesUnder('.')) {
    console.error(report);
    process.exitCode = 1;
  }
}
