import { dictionaryPath } from '../../../shared/dictionary/api.ts';
import { HushgateError } from '../../../shared/errors.ts';
import * as api from '../../../shared/queue/api.ts';
import type { HttpApp } from '../../http/app.ts';
import { MODERATORS, noContent, OPERATORS, type RouteParts, tags } from '../route-parts.ts';
import { closeProposal, listProposals, requireProposal } from './proposals.ts';
import { listTerms } from './term-counts.ts';

/** These routes show operators what moderators' decisions say about their dictionaries. */
export function proposalRoutes(app: HttpApp, { redis }: RouteParts): void {
  const params = api.idParams;

  app.get(
    '/v1/terms',
    {
      config: MODERATORS,
      schema: {
        summary: 'The terms with the most dismissals, or hits',
        tags,
        querystring: api.termQuerySchema,
        response: { 200: api.termListSchema },
      },
    },
    ({ query }) => listTerms(redis, query),
  );

  app.get(
    '/v1/proposals',
    {
      config: MODERATORS,
      schema: { summary: 'List the proposed allow phrases', tags, response: { 200: api.proposalListSchema } },
    },
    async () => ({ proposals: await listProposals(redis) }),
  );

  app.post(
    '/v1/proposals/:id/accept',
    {
      config: OPERATORS,
      schema: {
        summary: 'Add a proposed allow phrase to its dictionary',
        tags,
        params,
        response: { 200: api.acceptedProposalSchema },
      },
    },
    async ({ params, headers, identity }) => {
      const proposal = await requireProposal(redis, params.id);
      // This is sent as the operator's own request, so it is checked, credited and undone like any other change.
      const response = await app.inject({
        method: 'PATCH',
        url: `${dictionaryPath(proposal.dictionary)}?wait=true`,
        headers: { authorization: headers.authorization },
        payload: { allow: [proposal.phrase] },
      });
      const { revision, error } = response.json();
      if (error) throw new HushgateError(error.code, error.message);
      await closeProposal(redis, proposal, true, identity.sub);
      return { ...proposal, revision };
    },
  );

  app.delete(
    '/v1/proposals/:id',
    {
      config: OPERATORS,
      schema: { summary: 'Reject a proposal', tags, params, response: { 204: noContent('Rejected') } },
    },
    async ({ params, identity }, reply) => {
      await closeProposal(redis, await requireProposal(redis, params.id), false, identity.sub);
      return reply.code(204).send();
    },
  );
}
