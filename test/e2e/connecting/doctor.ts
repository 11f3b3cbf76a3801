import { Kafka, logLevel } from 'kafkajs';
import { expect, it, onTestFinished, vi } from 'vitest';
import { freePort } from '../../../deploy/broker/local-broker.js';
import { runCli, until } from '../../support/cli.js';
import { testGroup } from '../../support/kafka.js';
import { mockRegistry, TICK_FORMS, TICK_SCHEMAS } from '../../support/registry.js';
import { aclsOfDocs, type Cluster, PASSWORD, ticksOf } from './cluster.js';

export function doctor({ broker, ports, env, tls, sasl, saslPort, produce, market }: Cluster) {
  async function patient(partitions = 3) {
    const group = await testGroup(broker.address, partitions);
    const examine = async (args: string[] = []) => {
      const { code, stdout, stderr } = await runCli(['doctor', ...group.serveArgs(args).slice(1)], { env });
      expect(stdout + stderr).not.toContain(PASSWORD);
      expect(code, stdout + stderr).toBe(stdout.includes('FAILED') ? 1 : 0);
      return stdout;
    };
    return { ...group, examine };
  }

  it('names each missing right, passes with the ACLs of the docs, and writes nothing', async () => {
    const group = await patient();
    const admin = await group.admin();
    await produce(group.topic, ticksOf(await market).map(TICK_FORMS.Avro));
    const acl = aclsOfDocs(group, 'desk');
    await admin.createAcls({ acl: [acl[2]] });
    const args = [...sasl('plain', 'desk'), '--schema-registry', (await mockRegistry(TICK_SCHEMAS)).url];
    const denied = await group.examine(args);
    expect(denied).toContain(`Grant Read on the topic ${group.topic} `);
    expect(denied).toContain(`Grant Write and DescribeConfigs on topics with the prefix ${group.group}. `);
    expect(denied).toContain(`Grant Read on the group ${group.group} `);

    await admin.createAcls({ acl });
    const state = async () => [(await admin.listTopics()).sort(), await admin.fetchTopicOffsets(group.topic)];
    const before = await state();
    const report = await group.examine(args);
    expect(
      report
        .match(/^\w+ +ok/gm)
        .join()
        .replaceAll(/ +ok/g, ''),
    ).toBe('Connection,Login,Permissions,Topics,Registry,Ticks,Keys,Delay,Order');
    expect(report).toMatch(/\(Avro schema 1\) give \d+ ticks of 2 symbols/);
    expect(report).toContain('0 failures');
    expect(await state()).toEqual(before);
    expect((await admin.listGroups()).groups.map(({ groupId }) => groupId)).not.toContain(group.group);
    expect(await group.examine()).toMatch(/FAILED .*malformed.*--schema-registry URL/);
  });

  it('asks of a screen instance only that it may read the events and the state, and that they exist', async () => {
    const group = await patient();
    const admin = await group.admin();
    const [events, state] = [`${group.group}.events`, `${group.group}.state`];
    const args = [...sasl('plain', 'desk'), '--role', 'screen'];
    expect(await group.examine(args)).toContain(`Grant Read on ${events} and ${state} `);
    await admin.createAcls({ acl: [aclsOfDocs(group, 'desk')[2]] });
    expect(await group.examine(args)).toContain(`Did not find ${events} and ${state}.`);
    await admin.createTopics({ topics: [{ topic: events }, { topic: state }] });
    expect(await group.examine(args)).toContain('0 failures');
  });

  it.each([
    ['a closed port', async () => ['--brokers', `127.0.0.1:${await freePort()}`], /Connection +FAILED.*ECONNREFUSED/],
    ['TLS left out', () => ['--brokers', `localhost:${ports.SSL}`], /Connection +FAILED.* speaks TLS. Give --tls/],
    ['TLS on a plain port', () => ['--tls'], /Connection +FAILED.* takes no TLS/],
    ['no client certificate', tls, /Connection +FAILED.*--tls-cert/],
    ['no login', saslPort, /Login +FAILED.* wants a login by .*SCRAM-SHA-512/],
    ['a wrong user', () => sasl('plain', 'nobody'), /Login +FAILED.* refused the login/],
    ['a wrong topic', () => ['--topic', 'tciks'], /Topics +FAILED +There is no topic tciks/],
    ['too many replicas', () => ['--replication-factor', '2'], /FAILED.*--replication-factor/],
  ])('gives the fix for %s', async (_, args, finding) => {
    // In this process, which saves a start for each.
    const { serveArgs } = await patient();
    const { command } = await import('../../../src/cli/doctor.js');
    const printed = vi.spyOn(process.stdout, 'write').mockReturnValue(true);
    vi.stubEnv('REGIME_MONITOR_SASL_PASSWORD', PASSWORD);
    onTestFinished(() => {
      process.exitCode = undefined;
      printed.mockRestore();
      vi.unstubAllEnvs();
    });
    await command.parseAsync(serveArgs(await args()).slice(1), { from: 'user' });
    expect(printed.mock.calls.map(([text]) => text).join('')).toMatch(finding);
    expect(process.exitCode).toBe(1);
  });

  it('sees topics that are set wrongly, and another program in the group', async () => {
    const group = await patient(0);
    const configEntries = [{ name: 'cleanup.policy', value: 'compact' }];
    const topics = [group.topic, `${group.group}.bars`].map((topic) => ({ topic, numPartitions: 3, configEntries }));
    const admin = await group.admin();
    await admin.createTopics({ topics, waitForLeaders: false });
    await group.records(group.topic);
    const consumer = new Kafka({ brokers: [broker.address], logLevel: logLevel.NOTHING }).consumer({
      ...{ groupId: group.group, maxWaitTimeInMs: 100 },
    });
    onTestFinished(() => consumer.disconnect());
    await consumer.subscribe({ topic: group.topic });
    await consumer.run({ eachBatch: async () => {} });
    await until('the group', async () => (await admin.describeGroups([group.group])).groups[0].state === 'Stable');
    const report = await group.examine();
    expect(report).toMatch(/FAILED .*\.bars .*cleanup.policy/);
    expect(report).toMatch(/FAILED +Another program is using the group/);
    expect(report).toMatch(/warning .*-ticks is compacted/);
    expect(report).toMatch(/Ticks +warning .* is empty/);
  });
}
