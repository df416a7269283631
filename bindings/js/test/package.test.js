import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { folder } from './support.js';

const here = fileURLToPath(new URL('..', import.meta.url));
// The build from Git shares its dependencies with that of this folder.
const env = { CARGO_TARGET_DIR: join(here, 'target'), ...process.env };
const run = (command, args, cwd) => execFileSync(command, args, { cwd, env, encoding: 'utf8' }).trim();

const sources = {
  'the tarball': (empty) =>
    `./${run('npm', ['pack', '--silent', '--ignore-scripts', '--pack-destination', empty], here)}`,
  'the Git URL': () => {
    const [root, commit] = run('git', ['rev-parse', '--show-toplevel', 'HEAD'], here).split('\n');
    return `git+file://${root}#${commit}::path:bindings/js`;
  },
};

for (const [name, source] of Object.entries(sources)) {
  test(`${name}, installed in an empty folder, parses a corpus file`, (t) => {
    const empty = mkdtempSync(join(tmpdir(), 'rdfpush-'));
    t.after(() => rmSync(empty, { recursive: true }));
    run('npm', ['install', '--prefix', empty, '--prefer-offline', '--no-audit', '--no-fund', source(empty)], empty);

    const [corpus, file] = [folder('RDFPUSH_CORPUS'), 'rdfxml/obo-ro.owl'];
    const row = readFileSync(join(corpus, 'SOURCES.tsv'), 'utf8')
      .split('\n')
      .find((line) => line.startsWith(`${file}\t`));
    const script = `
      import { createReadStream } from 'node:fs';
      import { StreamParser } from 'rdfpush';
      const distinct = new Set();
      for await (const quad of createReadStream(process.argv[1]).pipe(new StreamParser({ format: 'rdfxml' }))) {
        distinct.add(JSON.stringify(quad));
      }
      console.log(String(distinct.size));`;
    assert.equal(
      run(process.execPath, ['--input-type=module', '-e', script, resolve(corpus, file)], empty),
      row.split('\t')[1],
    );
  });
}
