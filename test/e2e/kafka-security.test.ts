import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { AclOperationTypes, AclPermissionTypes, AclResourceTypes, ResourcePatternTypes } from 'kafkajs';
import { afterAll, expect, it, onTestFinished } from 'vitest';
import { freePort } from '../../deploy/broker/local-broker.js';
import { runCli, scratchFolder, startCli, until } from '../support/cli.js';
import { ownBrokerParts, replayed, simulatedCsv, testGroup, useBroker } from '../support/kafka.js';
import { describeWith, program } from '../support/parts.js';

const PASSWORD = 'correct-horse-battery';
const PASSPHRASE = 'staple-of-the-key';

describeWith([...ownBrokerParts, program('openssl', 'apt-get install openssl')], 'a secured cluster', () => {
  const folder = scratchFolder();
  afterAll(folder.remove);
  const [cert, key, lockedKey] = ['cert.pem', 'key.pem', 'locked.pem'].map((name) => folder.file(name));
  const ports = { SSL: 0, SASL_SSL: 0 };
  const broker = useBroker(async () => {
    const openssl = (args: string) => execFileSync('openssl', args.split(' '), { stdio: 'ignore', cwd: folder.path });
    const subject = '-subj /CN=localhost -addext subjectAltName=DNS:localhost';
    openssl(`req -x509 -newkey rsa:2048 -nodes -days 2 ${subject} -keyout key.pem -out cert.pem`);
    openssl(`pkey -in key.pem -aes256 -passout pass:${PASSPHRASE} -out locked.pem`);
    Object.assign(ports, { SSL: await freePort(), SASL_SSL: await freePort() });
    const login = (name: string, module: string) => ({
      [`listener.name.sasl_ssl.${name}.sasl.jaas.config`]: `org.apache.kafka.common.security.${module};`,
    });
    return {
      securePorts: ports,
      formatArguments: [256, 512].flatMap((bits) => [
        '--add-scram',
        `SCRAM-SHA-${bits}=[name=root,password=${PASSWORD}]`,
      ]),
      properties: {
        'ssl.keystore.type': 'PEM',
        'ssl.keystore.location': folder.file('store.pem', `${readFileSync(key)}${readFileSync(cert)}`),
        'ssl.truststore.type': 'PEM',
        'ssl.truststore.location': cert,
        'listener.name.ssl.ssl.client.auth': 'required',
        'sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
        ...login('plain', `plain.PlainLoginModule required user_desk="${PASSWORD}"`),
        ...login('scram-sha-256', 'scram.ScramLoginModule required'),
        ...login('scram-sha-512', 'scram.ScramLoginModule required'),
        'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
        'super.users': 'User:ANONYMOUS;User:root;User:CN=localhost',
      },
    };
  });
  const env = { REGIME_MONITOR_SASL_PASSWORD: PASSWORD, REGIME_MONITOR_TLS_KEY_PASSPHRASE: PASSPHRASE };
  const tls = () => ['--brokers', `localhost:${ports.SSL}`, '--tls-ca', cert];
  const sasl = (mechanism: string, user: string) => [
    ...['--brokers', `localhost:${ports.SASL_SSL}`, '--tls-ca', cert],
    ...['--sasl-mechanism', mechanism, '--sasl-username', user],
  ];
  const market = simulatedCsv(2, 20);

  it.each([
    ['a client certificate', () => [...tls(), '--tls-cert', cert, '--tls-key', lockedKey]],
    ['SCRAM-SHA-256', () => sasl('SCRAM-SHA-256', 'root')],
    [
      'SCRAM-SHA-512',
      () => [...sasl('scram-sha-512', 'root'), '--sasl-password-file', folder.file('secret', `${PASSWORD}\n`)],
    ],
  ])('takes publish and serve with %s', async (_, args) => {
    const group = await testGroup(broker.address);
    const published = await runCli(['publish', '-', '--topic', group.topic, ...args()], { env, input: await market });
    expect(published.code, published.stderr).toBe(0);
    const monitor = await group.serve(args(), { env });
    await group.expectEvents(await replayed(await market));
    expect(await monitor.stop()).toBe(0);
    for (const secret of [PASSWORD, PASSPHRASE]) expect(monitor.output.stderr).not.toContain(secret);
  });

  it('serves with SASL PLAIN and just the ACLs of the docs, and ends when one is missing or taken away', async () => {
    const group = await testGroup(broker.address);
    const admin = await group.admin();
    const { READ, WRITE, CREATE, DESCRIBE_CONFIGS } = AclOperationTypes;
    const allow = (resourceType: AclResourceTypes, resourceName: string, operation: AclOperationTypes) => ({
      ...{ resourceType, resourceName, operation, principal: 'User:desk', host: '*' },
      permissionType: AclPermissionTypes.ALLOW,
      resourcePatternType: resourceName.endsWith('.') ? ResourcePatternTypes.PREFIXED : ResourcePatternTypes.LITERAL,
    });
    const acl = [
      allow(AclResourceTypes.TOPIC, group.topic, READ),
      allow(AclResourceTypes.GROUP, group.group, READ),
      ...[READ, WRITE, CREATE, DESCRIBE_CONFIGS].map((right) =>
        allow(AclResourceTypes.TOPIC, `${group.group}.`, right),
      ),
    ];
    await admin.createAcls({ acl: acl.toSpliced(1, 1) });
    expect(await runCli(group.serveArgs(sasl('plain', 'desk')), { env })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(`Kafka denied access to the group ${group.group}`),
    });
    await admin.createAcls({ acl: [acl[1]] });
    await group.publish(await market);
    const monitor = await group.serve(sasl('plain', 'desk'), { env });
    await group.expectEvents(await replayed(await market));
    await admin.deleteAcls({ filters: [acl[0]] });
    await until('the exit', () => monitor.child.exitCode === 1);
    expect(monitor.output.stderr).toContain(`Kafka denied access to the topic ${group.topic}`);
  });

  it.each([
    ['a wrong PLAIN password', () => sasl('plain', 'desk'), /refused the login/],
    ['a wrong SCRAM password', () => sasl('scram-sha-512', 'root'), /refused the login/],
    ['an untrusted broker', () => ['--brokers', `localhost:${ports.SSL}`, '--tls'], /certificate is not trusted/],
    ['no client certificate', tls, /wants a client certificate/],
    ['a locked key', () => [...tls(), '--tls-cert', cert, '--tls-key', lockedKey], /TLS_KEY_PASSPHRASE/],
    ['SASL on a port without it', () => ['--sasl-username', 'desk'], /takes no SASL/],
    ['too many replicas', () => ['--replication-factor', '2'], /no greater than the number of brokers/],
  ])('ends serve with one message for %s', async (_, args, message) => {
    const group = await testGroup(broker.address);
    const monitor = startCli(group.serveArgs(args()), { env: { REGIME_MONITOR_SASL_PASSWORD: 'not-the-password' } });
    onTestFinished(async () => void (await monitor.stop('SIGKILL')));
    await until('the exit', () => monitor.child.exitCode === 1, 30_000).catch(() => {});
    expect(monitor.output.stderr).toMatch(message);
    expect(monitor.child.exitCode).toBe(1);
    expect(monitor.output.stderr).not.toContain('not-the-password');
  });

  it.each([
    ['TLS', () => ['--brokers', `localhost:${ports.SSL}`]],
    ['SASL', () => ['--brokers', `localhost:${ports.SASL_SSL}`, '--tls-ca', cert]],
  ])('hints at security when the port needs %s', async (_, args) => {
    const { code, stderr } = await runCli(['simulate', '--minutes', '1', ...args()]);
    expect(stderr).toContain('whether it needs --tls or SASL');
    expect(code).toBe(1);
  });
});
