/** The schemas of proposed allow phrases, and of the counts that are kept for each term. */
import { z } from 'zod';
import { limit } from './fields.ts';

export const proposalSchema = z.object({
  id: z.string(),
  dictionary: z.string(),
  phrase: z.string(),
  terms: z.array(z.string()).describe("The dictionary's terms that the dismissed message hit"),
  caseId: z.string(),
  by: z.string(),
  at: z.number(),
});

export const proposalListSchema = z.object({ proposals: z.array(proposalSchema) });
export const acceptedProposalSchema = proposalSchema.extend({ revision: z.number() });

export const termQuerySchema = z.strictObject({ sort: z.enum(['dismissed', 'hits']).default('dismissed'), limit });

export const termListSchema = z.object({
  terms: z.array(
    z.object({
      dictionary: z.string(),
      term: z.string(),
      hits: z.number().describe('Cases that it was in'),
      dismissed: z.number(),
      upheld: z.number().describe('Confirmed or removed'),
    }),
  ),
});

export type Proposal = z.infer<typeof proposalSchema>;
export type ProposalList = z.infer<typeof proposalListSchema>;
export type AcceptedProposal = z.infer<typeof acceptedProposalSchema>;
export type TermQuery = z.infer<typeof termQuerySchema>;
export type TermList = z.infer<typeof termListSchema>;
