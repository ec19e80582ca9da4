// Each term, with its other spellings. Case, accents, spaces, `_`, `-` and `.` never matter.

const ATIVO = ["ativa", "active", "enabled"];
const INATIVO = ["inativa", "inactive", "desativado", "desativada", "disabled"];
const CANCELADO = ["cancelada", "cancelled", "canceled", "cancel", "anulado", "anulada"];
const DEVOLVIDO = ["devolvida", "returned"];
const PENDENTE = ["pending", "aguardando", "waiting"];
const ENTREGUE = ["delivered"];

const STAGES = {
  PENDENTE: [...PENDENTE, "aberto", "em aberto", "open", "novo", "new", "criado", "created"],
  APROVADO: ["aprovada", "approved", "confirmado", "confirmed"],
  EM_SEPARACAO: ["separacao", "separando", "picking", "in picking", "in separation", "processing"],
  PAGO: ["paga", "paid"],
  FATURADO: ["faturada", "invoiced", "billed"],
  ENVIADO: ["enviada", "despachado", "shipped", "em transito", "in transit"],
  ENTREGUE,
  CONCLUIDO: ["concluida", "finalizado", "finalizada", "completed", "complete"],
  DEVOLVIDO,
  CANCELADO,
};

/** A status outside its vocabulary is DESCONHECIDO, with a warning. */
const STATUSES = {
  order: STAGES,
  item: { ATIVO, INATIVO, ...STAGES },
  delivery: {
    PENDENTE,
    EM_TRANSITO: ["in transit", "transito", "a caminho", "enviado", "enviada", "shipped"],
    ATRASADO: ["atrasada", "em atraso", "atraso", "delayed", "delay", "late", "overdue"],
    ENTREGUE,
    EXTRAVIADO: ["extraviada", "lost"],
    DEVOLVIDO,
    CANCELADO,
  },
  ticket: {
    ABERTO: ["aberta", "em aberto", "open", "opened"],
    EM_ANDAMENTO: ["in progress", ...PENDENTE, "pendente"],
    FECHADO: ["fechada", "closed", "encerrado", "encerrada", "resolvido", "resolvida", "resolved"],
    CANCELADO,
  },
  event: {
    ATRASO: ["delay", "delayed", "atrasado"],
    REEMBOLSO: ["refund", "refunded", "devolucao", "estorno"],
    TROCA: ["exchange", "replacement"],
    RECLAMACAO: ["complaint"],
    PEDIDO_DE_CANCELAMENTO: [
      "cancel request",
      "cancellation request",
      "cancelamento",
      "pedido cancelamento",
      "solicitacao de cancelamento",
      "solicitacao cancelamento",
    ],
  },
  /** Of a customer, a seller or a product. */
  register: {
    ATIVO,
    INATIVO,
    BLOQUEADO: ["bloqueada", "blocked", "suspenso", "suspensa", "suspended"],
    DESCONTINUADO: ["descontinuada", "discontinued"],
  },
};

/** A label outside its vocabulary keeps the source's spelling. */
const LABELS = {
  level: {
    BAIXA: ["baixo", "low"],
    MEDIA: ["medio", "medium"],
    ALTA: ["alto", "high"],
    CRITICA: ["critico", "critical"],
  },
  size: { Pequena: ["pequeno", "small"], Média: ["medio", "medium"], Grande: ["large"] },
  channelType: { Direto: ["direct"], Indireto: ["indirect"], Digital: [] },
  carrierMode: { Rodoviário: ["road"], Aéreo: ["air"], Marítimo: ["sea"], Ferroviário: ["rail"] },
  orderSource: { APP: [], ERP: [], Portal: [] },
};

const REGIONS = {
  N: ["Norte", "Região Norte"],
  NE: ["Nordeste", "Região Nordeste"],
  CO: ["Centro-Oeste", "Região Centro-Oeste"],
  SE: ["Sudeste", "Região Sudeste"],
  S: ["Sul", "Região Sul"],
};

const YES_OR_NO = {
  1: ["sim", "s", "yes", "y", "true", "verdadeiro", "ativo", ...ATIVO],
  0: ["nao", "n", "no", "false", "falso", "inativo", ...INATIVO],
};

module.exports = { LABELS, REGIONS, STATUSES, YES_OR_NO };
