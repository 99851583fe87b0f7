// Started by main.ts with a section's name, followed by main's own arguments.
const { run } = await import(`./sections/${process.argv[2]}.ts`);
await run();
