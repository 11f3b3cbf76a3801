// Rights are asked for, never tried: no request here changes anything.
import { listed } from '../../input/faults.js';
import { Encoder, type Node, send, versionFor } from '../client/kafkajs.js';
import type { Link } from '../client/link.js';
import { ownTopicNames } from '../topic-names.js';
import { type Finding, fail, ok, skip } from './finding.js';
import { counted } from './words.js';

/** Each right's bit in Kafka's authorized operations. */
const BIT = { Read: 3, Write: 4, DescribeConfigs: 10 };
type Right = keyof typeof BIT;

const [METADATA, HEARTBEAT, DESCRIBE_GROUPS] = [3, 12, 15];
const [TOPIC_AUTHORIZATION_FAILED, GROUP_AUTHORIZATION_FAILED] = [29, 30];
const NOT_TOLD = -(2 ** 31);
const UNTOLD = skip('These brokers do not tell which rights a login has on topics.');

export async function checkPermissions(link: Link, topic: string, group: string): Promise<Finding[]> {
  const ownRights: Right[] = ['Read', 'Write', 'DescribeConfigs'];
  const own = ownTopicNames(group);
  const { granted, mayJoin, uses } = await link.ask(`the group ${group}`, async (nodes) => {
    await nodes.refreshMetadata();
    const all = await Promise.all(nodes.getNodeIds().map((nodeId) => nodes.findBroker({ nodeId: String(nodeId) })));
    return {
      granted: await topicRights(all[0], [topic, ...own]),
      mayJoin: await mayReadGroup(all[0], group),
      uses: await Promise.all(all.map((node) => groupUse(node, group))),
    };
  });
  const denials: [Right[], string][] = [
    [lacking(granted, [topic], ['Read']), `the topic ${topic}`],
    [lacking(granted, own, ownRights), `topics with the prefix ${group}.`],
    [mayJoin ? [] : ['Read'], `the group ${group}`],
  ];
  const findings = denials
    .filter(([rights]) => rights.length > 0)
    .map(([rights, what]) => fail(`Grant ${listed(rights)} on ${what} to this login.`));
  if (granted.size <= own.length) findings.push(UNTOLD);
  else if (findings.length === 0) findings.push(ok(`May read ${topic}, join ${group}, and use the group's topics.`));
  const use = uses.find((each) => each !== undefined);
  if (use?.protocol.startsWith('regime-monitor-')) {
    findings.push(ok(`The group is running, with ${counted(use.members, 'instance')}.`));
  } else if (use) {
    findings.push(fail(`Another program is using the group ${group}. Give another --group.`));
  }
  return findings;
}

/** For a screen instance, which only reads. */
export async function checkMayRead(link: Link, topics: string[]): Promise<Finding[]> {
  const granted = await link.ask(`the topic ${topics[0]}`, async (nodes) => {
    await nodes.refreshMetadata();
    return topicRights(await nodes.findBroker({ nodeId: String(nodes.getNodeIds()[0]) }), topics);
  });
  const denied = topics.filter((topic) => lacking(granted, [topic], ['Read']).length > 0);
  if (denied.length > 0) return [fail(`Grant Read on ${listed(denied)} to this login.`)];
  return [granted.size < topics.length ? UNTOLD : ok(`May read ${listed(topics)}.`)];
}

function lacking(granted: Map<string, number>, topics: string[], rights: Right[]): Right[] {
  return rights.filter((right) => topics.some((topic) => ((granted.get(topic) ?? -1) & (1 << BIT[right])) === 0));
}

/** Kafka answers also for a topic that is yet to be created. Brokers before 2.3 tell nothing. */
async function topicRights(node: Node, topics: string[]): Promise<Map<string, number>> {
  if (versionFor(node, METADATA, 0, 8) < 8) return new Map();
  const [mayCreate, wantsClusterRights, wantsTopicRights] = [false, false, true];
  const body = new Encoder().writeInt32(topics.length);
  for (const topic of topics) body.writeString(topic);
  for (const choice of [mayCreate, wantsClusterRights, wantsTopicRights]) body.writeBoolean(choice);
  const rights = await send(node, {
    ...{ api: 'Metadata', key: METADATA, version: 8, body },
    read(bytes) {
      bytes.skip(4); // The throttle.
      bytes.list(() => [bytes.int32(), bytes.string(), bytes.int32(), bytes.string()]); // The brokers.
      bytes.string(); // The cluster's id.
      bytes.skip(4); // The controller.
      return bytes.list((): [string, number] => {
        const [errorCode, name] = [bytes.int16(), bytes.string()];
        bytes.skip(1); // Whether it is internal.
        bytes.list(() => {
          bytes.skip(14); // A partition's error, number, leader and epoch, and then its three lists of replicas.
          for (let list = 0; list < 3; list++) bytes.skip(4 * bytes.int32());
        });
        const bits = bytes.int32();
        return [name, errorCode === TOPIC_AUTHORIZATION_FAILED ? 0 : bits];
      });
    },
  });
  return new Map(rights.filter(([, bits]) => bits !== NOT_TOLD));
}

/** A heartbeat of no member is refused in any case, but first for the lack of the right. */
async function mayReadGroup(node: Node, group: string): Promise<boolean> {
  const body = new Encoder().writeString(group).writeInt32(-1).writeString('doctor');
  const version = versionFor(node, HEARTBEAT, 0, 2);
  const errorCode = await send(node, {
    ...{ api: 'Heartbeat', key: HEARTBEAT, version, body },
    read(bytes) {
      bytes.skip(version > 0 ? 4 : 0);
      return bytes.int16();
    },
  });
  return errorCode !== GROUP_AUTHORIZATION_FAILED;
}

/** Only the group's coordinator tells. Every broker is asked, since asking who that is can create a topic. */
function groupUse(node: Node, group: string): Promise<{ protocol: string; members: number } | undefined> {
  const version = versionFor(node, DESCRIBE_GROUPS, 0, 2);
  return send(node, {
    ...{ api: 'DescribeGroups', key: DESCRIBE_GROUPS, version, body: new Encoder().writeInt32(1).writeString(group) },
    read(bytes) {
      bytes.skip(version > 0 ? 8 : 4); // The throttle, and the count of groups.
      const errorCode = bytes.int16();
      const [, state, , protocol] = [bytes.string(), bytes.string(), bytes.string(), bytes.string()];
      return errorCode === 0 && state === 'Stable' ? { protocol, members: bytes.int32() } : undefined;
    },
  });
}
