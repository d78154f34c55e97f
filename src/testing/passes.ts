import type { CompilerPass, ContainerBuilder, KernelOptions } from '../kernel/index.js';
import { fail } from './failure.js';
import { testKernel } from './test-kernel.js';
import { list, nameOf, show } from './text.js';

/** Lets `arrange` fill an empty builder, runs this pass and no other, and returns the builder. */
export async function runPass(
  pass: CompilerPass,
  arrange?: (builder: ContainerBuilder) => unknown,
  options: Partial<KernelOptions> = {},
): Promise<ContainerBuilder> {
  const builder = await testKernel(options).with({ configure: arrange }).load();
  await pass.process(builder);
  return builder;
}

const contentsOf = (builder: ContainerBuilder): string[] => [
  ...builder.definitions().map(({ id }) => `the service ${nameOf(id)}`),
  ...[...builder.aliases().keys()].map((id) => `the alias ${nameOf(id)}`),
  ...builder.parameterNames().map((name) => `the parameter ${name} = ${show(builder.parameter(name))}`),
];

/** Rejects if the pass throws on a container without services, or adds a service, an alias or a parameter to it. */
export async function assertPassLeavesEmptyContainerAlone(pass: CompilerPass): Promise<void> {
  const expected = `the pass "${pass.name}" to leave an empty container alone`;
  const before = contentsOf(await testKernel().load());
  const builder = await runPass(pass).catch((error: unknown) => fail(expected, `it threw ${String(error)}`));
  const added = contentsOf(builder).filter((entry) => !before.includes(entry));
  if (added.length > 0) fail(expected, `it set ${list(added)}`);
}
